#include "problem/tracers.hpp"

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "stokes/curve_sum.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// A smooth curve, which may be one period of an open one.
class Surface {
 public:
  Surface(const Curve& curve, double advance)
      : curve_(curve), advance_(advance), spacing_(spacing_of(curve, advance)) {}

  double point_spacing() const { return spacing_; }

  /// Whether a point near a node may be within `margin` of the curve, or to its `left` or right.
  bool may_reach(Complex point, Index node, bool left, double margin) const {
    const Index last = curve_.size() - 1;
    const Complex before = node > 0 ? curve_[node - 1] : curve_[last] - advance_;
    const Complex after = node < last ? curve_[node + 1] : curve_[0] + advance_;
    const double height = cross(after - before, point - curve_[node]) / magnitude(after - before);
    return (left ? -height : height) < margin + magnitude(after + before - 2.0 * curve_[node]) / 2;
  }

  /// The distance to the right of the curve, which for a closed one is outside. It is found by
  /// Newton's method from the nearest node.
  Distance distance(Complex point, Index node) {
    if (spectrum_.size() == 0) {
      spectrum_ = to_spectrum(periodic_part(curve_, advance_));
      slope_ = differentiated(spectrum_);
      bend_ = differentiated(slope_);
    }
    const double step = 2 * pi / double(curve_.size());
    double alpha = step * double(node);
    for (int pass = 0;; ++pass) {
      const Complex away = point - evaluate(spectrum_, alpha) - advance_ * alpha / (2 * pi);
      const Complex slope = evaluate(slope_, alpha) + advance_ / (2 * pi);
      const double change =
          dot(away, slope) /
          std::max(dot(slope, slope) / 2, dot(slope, slope) - dot(away, evaluate(bend_, alpha)));
      const Complex outward = slope * Complex{0, -1 / magnitude(slope)};
      if (std::abs(change) < 1e-5 * step || pass == 8) return {dot(away, outward), outward};
      alpha += std::clamp(change, -step, step);
    }
  }

 private:
  const Curve& curve_;
  double advance_;
  double spacing_;
  Spectrum spectrum_;
  Spectrum slope_;
  Spectrum bend_;
};

/// The particles, moved into the cell, and an index of some points and their images around them.
struct Surroundings {
  Surroundings(const Lattice& lattice, const std::vector<Curve>& shapes,
               const std::vector<Curve>& walls, const Eigen::ArrayXcd& points) {
    double widest = 0;
    for (const Curve& shape : shapes) curves.emplace_back(lattice.moved_in(shape));
    curves.insert(curves.end(), walls.begin(), walls.end());
    for (const Curve& curve : curves) widest = std::max(widest, magnitude(curve[1] - curve[0]));
    const auto [low, high] = bounding_box(joined(curves));
    const Complex margin{2 * widest, 2 * widest};
    const Eigen::ArrayXcd in_cell = lattice.each_wrapped(points);
    order = z_order(in_cell);
    targets.points = in_cell(order);
    targets.index(lattice, low - margin, high + margin, points.size(),
                  2 * magnitude(curves[0][1] - curves[0][0]));
  }

  /// The given point of which an indexed one is a copy.
  Index origin(Index j) const { return order[targets.origin(j)]; }

  std::vector<Curve> curves;
  std::vector<Index> order;
  SumTargets targets;
};

}  // namespace

std::vector<std::int64_t> hosts_of(const Lattice& lattice, const std::vector<Curve>& shapes,
                                   const Eigen::ArrayXcd& points) {
  std::vector<std::int64_t> hosts(points.size(), -1);
  if (shapes.empty() || points.size() == 0) return hosts;
  const Surroundings near(lattice, shapes, {}, points);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Curve& curve = near.curves[i];
    Surface surface(curve, 0);
    const Polygon polygon = outline(curve);
    const auto [low, high] = bounding_box(polygon);
    const Complex margin = Complex{0.1, 0.1} * surface.point_spacing();
    near.targets.grid.visit_box(low - margin, high + margin, [&](Index j, Complex z) {
      double distance = signed_distance(polygon, z).value;
      if (std::abs(distance) < margin.real()) {
        Index node = 0;
        (curve - z).abs2().minCoeff(&node);
        distance = surface.distance(z, node).value;
      }
      if (distance < 0) hosts[near.origin(j)] = std::int64_t(i);
    });
  }
  return hosts;
}

void keep_to_sides(const Suspension& suspension, double time, const std::vector<Curve>& shapes,
                   const std::vector<std::int64_t>& hosts, double margin, Eigen::ArrayXcd& tracers,
                   double travel) {
  const Domain& domain = suspension.domain();
  if (tracers.size() == 0 || shapes.size() + domain.curves().size() == 0) return;
  const Surroundings near(suspension.lattice_at(time), shapes, domain.curves(), tracers);
  const SumTargets& targets = near.targets;
  const auto pushes = parallel_map(near.curves.size(), [&](std::size_t k) {
    const bool is_wall = k >= shapes.size();
    Surface surface(near.curves[k], is_wall ? domain.advance(k - shapes.size()) : 0);
    std::vector<std::pair<Index, Complex>> found;
    const bool encloses = k == shapes.size() && !suspension.periodic_domain;
    const double reach = (is_wall ? 1.5 : 0.7) * surface.point_spacing() + (encloses ? travel : 0);
    for (const ClosePoint& close : targets.grid.close_to(near.curves[k], reach)) {
      const Index j = near.origin(close.point);
      const Complex z = targets.indexed[close.point];
      const bool inside =
          is_wall ? domain.sides()[k - shapes.size()] == Side::inside : hosts[j] == std::int64_t(k);
      if (!surface.may_reach(z, close.node, !inside, margin)) continue;
      const Distance distance = surface.distance(z, close.node);
      const double side = inside ? -1 : 1;
      if (side * distance.value < margin)
        found.emplace_back(j, (side * margin - distance.value) * distance.outward);
    }
    return found;
  });
  for (const auto& list : pushes) {
    for (const auto& [j, push] : list) tracers[j] += push;
  }
}

void move_tracers(const std::vector<Curve>& moved_shapes, const std::vector<RigidMove>& moves,
                  History& history) {
  const std::vector<std::int64_t> covering = hosts_of({}, moved_shapes, history.tracers.col(0));
  for (Index j = 0; j < history.tracers.rows(); ++j) {
    const bool has_host = history.hosts[j] >= 0;
    if (!has_host && covering[j] < 0) continue;
    const auto i = std::size_t(has_host ? history.hosts[j] : covering[j]);
    const Complex center = moved_shapes[i].mean();
    const Complex old_center = center - moves[i].offset;
    Complex& z = history.tracers(j, 0);
    z = has_host ? center + (z - old_center) * std::polar(1.0, moves[i].turn)
                 : old_center + (z - center) * std::polar(1.0, -moves[i].turn);
  }
}

}  // namespace mlarm
