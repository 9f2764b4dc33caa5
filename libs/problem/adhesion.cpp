#include <array>

#include "geometry/fourier.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "problem/accuracy.hpp"
#include "problem/force.hpp"
#include "stokes/lane_series.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

// The double integral over each pair of membranes takes the trapezoidal rule, on as many points as
// their gap needs. Both membranes of a pair use the same points, so their forces are opposite.

namespace mlarm {
namespace {

constexpr std::array<Index, 12> quadrature_points{8,  16,  24,  32,  48,   64,
                                                  96, 128, 256, 512, 1024, 2048};

/// A membrane about the mean of its points, on each number of them that a neighbour needs.
struct Sampled {
  const Curve& at(std::size_t level) const { return levels.at(level); }

  Complex center;
  double radius = 0;
  std::array<Curve, quadrature_points.size()> levels;
};

/// A membrane, or one of its images, that is within reach of another.
struct Neighbour {
  std::size_t vesicle;
  Complex shift;  ///< from the membrane to that image
  std::size_t own_level;
  std::size_t level;
};

/// The least distance from a point of `a` to one of `b`, moved by `offset`.
double least_distance(const Curve& a, std::span<const Complex> b, Complex offset) {
  using Z = ComplexLanes<float>;
  const Complex origin = a[0];  // lanes past the end of `a` then repeat its first point
  Z::Part least = std::numeric_limits<float>::infinity();
  vectorised([&] {
    for (Index first = 0; first < a.size(); first += Z::Part::count) {
      const Z z = load_lanes<float>(span_of(a), first, origin);
      for (const Complex source : b) {
        const Z r = z - Z::all(source + offset - origin);
        least = min(least, dot(r, r));
      }
    }
  });
  float found = least[0];
  for (int lane = 1; lane < Z::Part::count; ++lane) found = std::min(found, least[lane]);
  return std::sqrt(double(found));
}

/// Adds Σ weight·length·(s² − s)·r/|r|², with s = 1/|r|², and lengths in units of the range. The
/// sum fades out smoothly, from 0.7 of `cutoff` on.
template <typename Real>
void add_pair_forces(const Curve& targets, std::span<const Complex> sources,
                     std::span<const double> lengths, Complex offset, double range, double cutoff,
                     double weight, VectorField& forces) {
  using Z = ComplexLanes<Real>;
  using Part = typename Z::Part;
  const auto fading = Real(2 * std::pow(range / cutoff, 2));
  const Scratch<std::array<Real, 3>> nodes(sources.size());
  for (std::size_t j = 0; j < sources.size(); ++j) {
    const Complex place = (sources[j] + offset) * (1 / range);
    nodes[j] = {Real(place.real()), Real(place.imag()),
                Real(lengths[std::min(j, lengths.size() - 1)] / range)};
  }
  for (Index first = 0; first < targets.size(); first += Part::count) {
    const Z z = load_lanes<Real>(span_of(targets), first, 0, 1 / range);
    Z sum{0, 0};
    for (const auto& [x, y, length] : nodes) {
      const Z r = z - Z{x, y};
      const Part squared = dot(r, r);
      const Part s = 1 / squared;
      const Part left = min(max(2 - squared * fading, Part(0)), Part(1));
      const Part factor = s * left;
      sum += r * (factor * factor * (s - 1) * (3 * length - 2 * length * left));
    }
    for (int lane = 0; lane < Part::count && first + lane < targets.size(); ++lane)
      forces[first + lane] += weight * sum[lane];
  }
}

class AdhesionForce final : public Force {
 public:
  AdhesionForce(const Adhesion& adhesion, const Suspension& suspension, double tolerance)
      : strength_(adhesion.strength), range_(adhesion.range), tolerance_(tolerance) {
    double slowest = 0;
    for (std::size_t i = 0; i < suspension.vesicle_count(); ++i) {
      largest_ = std::max(largest_, suspension.materials[i].perimeter);
      slowest =
          std::max(slowest, suspension.materials[i].relaxation_time(suspension.viscosity) / 100);
    }
    // At the distance r, one membrane moves another by about Hδ²L/(πμr³) perimeters in a unit of
    // time. That counts against the time in which shapes relax, or against a contact's own force.
    constexpr double margin = 5;
    reach_cubed_ =
        range_ * range_ * largest_ *
        std::clamp(margin * strength_ * slowest / (pi * suspension.viscosity), 1.0, 300.0);
    if (is_crowd(suspension.vesicle_count()) ||
        suspension.periodic_domain)  // a few need no cut-off
      cutoff_ = std::max(8 * range_, std::cbrt(reach_cubed_ / tolerance));
    // An error of the quadrature moves a membrane aside by that share of the range. It also acts
    // along a contact, where nothing holds against it for as long as the contact lasts.
    constexpr double lasting_e_folds = 9;
    e_folds_ = 4.5 + std::max(2.0, std::log(range_ / (largest_ * tolerance))) +
               lasting_e_folds * (1 - looseness_of(suspension.materials.size()));
    if (adhesion.walls) sample_walls(suspension);
  }

  void exert(const Suspension& suspension, const std::vector<Curve>& shapes, double time,
             Exerted& exerted) const override {
    const std::size_t count = suspension.vesicle_count();
    const Lattice lattice = suspension.lattice_at(time);
    std::vector<Sampled> all(count);
    std::vector<Curve> centers(count);
    parallel_for(count, [&](std::size_t i) {
      all[i].center = shapes[i].mean();
      all[i].levels[1] = resample(shapes[i] - all[i].center, quadrature_points[1]);
      all[i].radius = std::sqrt((shapes[i] - all[i].center).abs2().maxCoeff());
      centers[i] = Curve::Constant(1, all[i].center);
    });
    const Images images(lattice, centers, cutoff_ + largest_);
    const PointGrid grid(joined(images.curves), std::min(cutoff_, 4 * largest_));
    const auto neighbours = parallel_map(count, [&](std::size_t i) {
      return neighbours_of(i, suspension, shapes, all, {images, grid}, exerted.spacings[i]);
    });
    std::vector<std::array<bool, quadrature_points.size()>> needed(count);
    for (std::size_t i = 0; i < count; ++i) {
      for (const Neighbour& each : neighbours[i])
        needed[i].at(each.own_level) = needed[each.vesicle].at(each.level) = true;
    }
    parallel_for(count, [&](std::size_t i) {
      for (std::size_t level = 0; level < quadrature_points.size(); ++level) {
        if (needed[i].at(level))
          all[i].levels.at(level) =
              resample(shapes[i] - all[i].center, quadrature_points.at(level));
      }
    });
    const std::vector<Complex> moments = parallel_map(count, [&](std::size_t i) {
      add_walls(i, suspension.materials[i].perimeter, shapes[i] + images.offsets[i], exerted);
      return add_membranes(i, suspension, shapes[i].size(), all, neighbours[i], exerted);
    });
    for (const Complex moment : moments) exerted.moment += moment;
  }

 private:
  struct Centers {
    const Images& images;
    const PointGrid& grid;
  };

  void sample_walls(const Suspension& suspension) {
    const Domain& domain = suspension.domain();
    std::vector<Curve> parts;
    const double wall_spacing = 2 * pi * 0.7 * range_ / e_folds_;
    for (std::size_t k = 0; k < domain.curves().size(); ++k) {
      const Curve& wall = domain.curves()[k];
      const Index points = std::max(
          wall.size(),
          2 * Index(spacing_of(wall, domain.advance(k)) * double(wall.size()) / wall_spacing / 2 +
                    1));
      const Curve fine = resample_open(wall, domain.advance(k), points);
      const ScalarField lengths =
          magnitude(slope_of(fine, domain.advance(k))) * (2 * pi / double(points));
      const auto [low, high] = bounding_box(fine);
      const Complex reach =
          domain.lattice().cell() / 2.0 + Complex{1, 1} * std::min(cutoff_ + largest_, 1e100);
      const double height =
          domain.lattice().is_double() ? 0 : high.imag() - low.imag() + std::abs(low.imag());
      for (const Complex shift : domain.lattice().within(-reach - high - Complex{0, height},
                                                         reach - low + Complex{0, height})) {
        parts.emplace_back(fine + shift);
        wall_lengths_.insert(wall_lengths_.end(), lengths.begin(), lengths.end());
      }
    }
    if (!parts.empty()) wall_grid_.assign(joined(parts), std::min(cutoff_, largest_));
  }

  /// The points that a membrane needs for a curve at this distance. The integrand has poles there,
  /// and a weaker force may be taken on a rougher shape.
  std::size_t level_for(double gap, double perimeter, Index own_points) const {
    const double weakness = std::max(0.0, std::log(gap * gap * gap / reach_cubed_));
    const double wanted = std::max(perimeter * (e_folds_ - weakness) / (2 * pi * gap),
                                   double(own_points) * (1 + weakness / std::log(tolerance_)));
    return std::size_t(
        std::lower_bound(quadrature_points.begin(), quadrature_points.end() - 1, wanted) -
        quadrature_points.begin());
  }

  /// The force changes within about the gap, where a contact ends.
  double spacing_for(double gap) const {
    return 16 / (4 - std::log(tolerance_)) * std::max(gap, 0.85 * range_);
  }

  std::vector<Neighbour> neighbours_of(std::size_t i, const Suspension& suspension,
                                       const std::vector<Curve>& shapes,
                                       const std::vector<Sampled>& all, const Centers& centers,
                                       double& spacing) const {
    std::vector<Neighbour> found;
    const Complex own = centers.images.curves[i][0];
    const Complex corner = Complex{1, 1} * std::min(cutoff_ + largest_, 1e100);
    centers.grid.visit_box(own - corner, own + corner, [&](Index k, Complex other) {
      const std::size_t j = centers.images.owners[k];
      double gap = magnitude(other - own) - all[i].radius - all[j].radius;
      if (std::size_t(k) == i || gap > cutoff_) return;
      const Complex shift = centers.images.offsets[k] - centers.images.offsets[i];
      const double length = suspension.materials[i].perimeter;
      const double other_length = suspension.materials[j].perimeter;
      const double rough_spacing = std::max(length, other_length) / double(quadrature_points[1]);
      if (gap < 4 * rough_spacing)
        gap = 0.9 * least_distance(all[i].at(1), span_of(all[j].at(1)), other - own);
      if (gap < 1.5 * rough_spacing)
        gap = 0.85 * least_distance(shapes[i], span_of(shapes[j]), shift);
      spacing = std::min(spacing, spacing_for(gap));
      found.push_back({j, shift, level_for(gap, length, shapes[i].size()),
                       level_for(gap, other_length, shapes[j].size())});
    });
    return found;
  }

  /// Adds the force for each unit of α on a membrane of this `length`, from sources that each stand
  /// for one of the `lengths`, or all for the only one.
  void add_forces(const Curve& targets, double length, std::span<const Complex> sources,
                  std::span<const double> lengths, Complex offset, VectorField& forces) const {
    const double weight = 4 * strength_ * length / (2 * pi);
    vectorised([&] {
      if (tolerance_ >= 1e-3)
        return add_pair_forces<float>(targets, sources, lengths, offset, range_, cutoff_, weight,
                                      forces);
      add_pair_forces<double>(targets, sources, lengths, offset, range_, cutoff_, weight, forces);
    });
  }

  /// Returns their part of `Exerted::moment`.
  Complex add_membranes(std::size_t i, const Suspension& suspension, Index points,
                        const std::vector<Sampled>& all, const std::vector<Neighbour>& neighbours,
                        Exerted& exerted) const {
    std::array<VectorField, quadrature_points.size()> by_level;
    Complex moment = 0;
    for (const Neighbour& each : neighbours) {
      const Curve& targets = all[i].at(each.own_level);
      const Curve& sources = all[each.vesicle].at(each.level);
      VectorField& forces = by_level.at(each.own_level);
      if (forces.size() == 0) forces.setZero(targets.size());
      const Complex before = forces.mean();
      add_forces(targets, suspension.materials[i].perimeter, span_of(sources),
                 std::array{suspension.materials[each.vesicle].perimeter / double(sources.size())},
                 all[each.vesicle].center + each.shift - all[i].center, forces);
      moment -= pi * (forces.mean() - before) * each.shift;
    }
    for (const VectorField& forces : by_level) {
      if (forces.size() > 0) exerted.add(i, resample(forces, points));
    }
    return moment;
  }

  /// `shape` lies in the cell of a periodic domain.
  void add_walls(std::size_t i, double length, const Curve& shape, Exerted& exerted) const {
    if (wall_lengths_.empty()) return;
    const auto [low, high] = bounding_box(shape);
    const Complex corner = Complex{1, 1} * std::min(cutoff_, 1e100);
    std::vector<Complex> sources;
    std::vector<double> lengths;
    wall_grid_.visit_box(low - corner, high + corner, [&](Index k, Complex z) {
      sources.push_back(z);
      lengths.push_back(wall_lengths_[k]);
    });
    if (sources.empty()) return;
    const double gap = 0.85 * least_distance(shape, sources, 0);
    exerted.spacings[i] = std::min(exerted.spacings[i], spacing_for(gap));
    const Curve targets =
        resample(shape - shape.mean(), quadrature_points.at(level_for(gap, length, shape.size())));
    VectorField forces = VectorField::Zero(targets.size());
    add_forces(targets, length, sources, lengths, -shape.mean(), forces);
    exerted.add(i, resample(forces, shape.size()));
  }

  double strength_;
  double range_;
  double tolerance_;
  double e_folds_ = 0;      ///< by which the quadrature must converge
  double largest_ = 0;      ///< perimeter
  double reach_cubed_ = 0;  ///< a pull from the distance r has this weight, over r³
  double cutoff_ = std::numeric_limits<double>::infinity();
  PointGrid wall_grid_;  ///< of samples of the walls, and of their images
  std::vector<double> wall_lengths_;
};

}  // namespace

std::shared_ptr<const Force> adhesion_force(const Adhesion& adhesion, const Suspension& suspension,
                                            double tolerance) {
  return std::make_shared<AdhesionForce>(adhesion, suspension, tolerance);
}

}  // namespace mlarm
