#include "problem/fill.hpp"

#include <algorithm>
#include <map>

#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"

namespace mlarm {
namespace {

/// An ellipse as the union of discs along its long axis.
struct DiscChain {
  explicit DiscChain(SemiAxes axes) : major(axes.major) {
    const double focal_squared = axes.major * axes.major - axes.minor * axes.minor;
    if (focal_squared < 1e-6 * major * major) {
      offset.setZero(1);
      radius.setConstant(1, major);
      return;
    }
    const Index discs = 2 * Index(std::ceil(1.25 * axes.major / axes.minor)) + 1;
    offset = ScalarField::LinSpaced(discs, -pi / 2, pi / 2).sin() * (focal_squared / axes.major);
    radius = axes.minor * (1 - offset.square() / focal_squared).sqrt();
  }

  double major;
  ScalarField offset;
  ScalarField radius;
};

/// The overlaps of one ellipse, summed as if they were springs.
struct Overlap {
  Complex force;
  double torque = 0;
  double contacts = 0;
  double deepest = 0;

  void add(double depth, Complex direction, Complex arm) {
    if (depth <= 0) return;
    force += depth * direction;
    torque += depth * cross(arm, direction);
    contacts += 1;
    deepest = std::max(deepest, depth);
  }
};

class Packing {
 public:
  explicit Packing(const FillRequest& request) : request_(request) {
    std::map<std::pair<double, double>, std::size_t> known;
    for (std::size_t i = 0; i < request.count; ++i) {
      const Material& material = request.mixture.empty() ? request.material : request.mixture[i];
      const auto [place, is_new] =
          known.try_emplace({material.perimeter, material.reduced_area}, chains_.size());
      kinds_.push_back(place->second);
      if (!is_new) continue;
      chains_.emplace_back(ellipse_axes(material.perimeter, material.reduced_area));
      longest_ = std::max(longest_, chains_.back().major);
    }
    if (known.empty()) return;
    const double smallest = known.begin()->first.first;
    // The margin is for the discs' scallops, which are deeper on a larger ellipse.
    gap_ = 1.5 * fill_gap * smallest + 0.3 * fill_gap * (known.rbegin()->first.first - smallest);
  }

  bool scatter() {
    constexpr std::size_t tries_per_ellipse = 1000;
    Random random(request_.seed);
    for (std::size_t tries = 0; placements.size() < request_.count; ++tries) {
      if (tries > tries_per_ellipse * (placements.size() + 10)) return false;
      const Complex center{random.uniform(request_.low.real(), request_.high.real()),
                           random.uniform(request_.low.imag(), request_.high.imag())};
      const auto clear = [&](const Barrier& barrier) { return barrier.is_clear(center, gap_); };
      if (std::ranges::all_of(request_.barriers, clear)) {
        placements.push_back({center, random.angle()});
      }
    }
    return true;
  }

  /// Moves every ellipse, at `scale` times its size, out of its overlaps. Returns whether the
  /// gaps were wide enough already, in which case nothing moves.
  bool push_apart(double scale) {
    std::vector<Curve> centers;
    for (Placement& each : placements) {
      each.center -= request_.lattice.cell_of(each.center);
      centers.emplace_back(Curve::Constant(1, each.center));
    }
    const Images images(request_.lattice, centers, 2 * longest_ + gap_);
    owners_ = images.owners;
    const PointGrid grid(joined(images.curves), 2 * longest_);
    const auto overlaps =
        parallel_map(placements.size(), [&](std::size_t i) { return overlap_of(i, scale, grid); });
    const double deepest = std::ranges::max(overlaps, {}, &Overlap::deepest).deepest;
    if (deepest < 0.15 * gap_) return true;  // the discs' scallops take up the rest of the margin
    for (std::size_t i = 0; i < placements.size(); ++i) {
      const double inertia = 0.4 * std::pow(scale * chains_[kinds_[i]].major, 2);
      const double mobility = 0.7 / std::max(1.0, overlaps[i].contacts);
      placements[i].center += mobility * overlaps[i].force;
      placements[i].angle += std::clamp(mobility * overlaps[i].torque / inertia, -0.2, 0.2);
    }
    return false;
  }

  std::vector<Placement> placements;

 private:
  Overlap overlap_of(std::size_t i, double scale, const PointGrid& grid) const {
    const Complex center = placements[i].center;
    const DiscChain& chain = chains_[kinds_[i]];
    const VectorField arms = chain.offset * std::polar(scale, placements[i].angle);
    const ScalarField reach = scale * chain.radius + gap_;
    const double range = scale * (chain.major + longest_) + gap_;
    const Complex corner{range, range};
    Overlap overlap;
    grid.visit_box(center - corner, center + corner, [&](Index j, Complex other) {
      if (std::size_t(j) == i || magnitude(other - center) > range) return;
      const Complex axis = std::polar(scale, placements[owners_[j]].angle);
      const DiscChain& others = chains_[kinds_[owners_[j]]];
      for (Index a = 0; a < arms.size(); ++a) {
        for (Index b = 0; b < others.offset.size(); ++b) {
          const Complex apart = center + arms[a] - other - others.offset[b] * axis;
          const double distance = magnitude(apart);
          overlap.add(reach[a] + scale * others.radius[b] - distance, apart / distance, arms[a]);
        }
      }
    });
    for (Index a = 0; a < arms.size() && !request_.fills_cell; ++a) {
      const Complex above = center + arms[a] - request_.low;
      const Complex below = request_.high - center - arms[a];
      overlap.add(reach[a] - above.real(), 1, arms[a]);
      overlap.add(reach[a] - above.imag(), imaginary_unit, arms[a]);
      overlap.add(reach[a] - below.real(), -1, arms[a]);
      overlap.add(reach[a] - below.imag(), -imaginary_unit, arms[a]);
    }
    for (const Barrier& barrier : request_.barriers) {
      if (barrier.is_clear(center, scale * chain.major + gap_)) continue;
      for (Index a = 0; a < arms.size(); ++a) {
        const Distance distance = barrier.clearance(center + arms[a]);
        overlap.add(reach[a] - distance.value, distance.outward, arms[a]);
      }
    }
    return overlap;
  }

  const FillRequest& request_;
  std::vector<DiscChain> chains_;
  std::vector<std::size_t> kinds_;   ///< the chain of each ellipse
  std::vector<std::size_t> owners_;  ///< the ellipse of each centre in the grid
  double longest_ = 0;               ///< semi-axis
  double gap_ = 0;
};

}  // namespace

std::optional<std::vector<Placement>> fill_with_ellipses(const FillRequest& request) {
  constexpr int growth_steps = 100;
  constexpr int most_settling_steps = 1500;
  Packing packing(request);
  if (!packing.scatter()) return std::nullopt;
  constexpr int most_steps = growth_steps + most_settling_steps;
  for (int step = 1; step <= most_steps; ++step) {
    const bool clear = packing.push_apart(std::min(1.0, double(step) / growth_steps));
    if (clear && step > growth_steps) return packing.placements;
    request.report(double(step) / most_steps);
  }
  return std::nullopt;
}

}  // namespace mlarm
