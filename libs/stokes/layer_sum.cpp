#include "stokes/layer_sum.hpp"

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "support/parallel.hpp"

namespace mlarm {

LayerSum::LayerSum(std::vector<Curve> curves, const std::vector<Side>& sides,
                   Eigen::ArrayXcd targets, bool own_targets, NearRule rule)
    : curves_(std::move(curves)),
      positions_(joined(curves_)),
      targets_(std::move(targets)),
      body_points_(own_targets && !curves_.empty() ? curves_[0].size() : 0),
      rule_(rule),
      sources_(curves_.size()) {
  if (curves_.empty()) return;
  for (std::size_t i = 1; i < curves_.size(); ++i) {
    sources_[i].start = sources_[i - 1].start + curves_[i - 1].size();
  }
  const PointGrid grid(targets_, rule.zone * spacing(curves_[0]));
  parallel_for(curves_.size(), [&](std::size_t i) {
    const Curve& curve = curves_[i];
    Source& source = sources_[i];
    source.element = derivative(curve) * (2 * pi / double(curve.size()));
    for (const ClosePoint& close : grid.close_to(curve, rule.zone * spacing(curve), source.start,
                                                 source.start + body_points_)) {
      source.close_indices.push_back(close.point);
    }
    source.close_points = targets_(source.close_indices);
    if (!source.close_indices.empty() && rule.refinement > 0) {
      source.close = CloseEvaluation(curve, sides[i], rule.refinement);
    }
  });
}

VectorField LayerSum::close_velocity(std::size_t curve, const Layer& layer) const {
  const Source& source = sources_[curve];
  if (rule_.refinement > 0) return source.close.velocity(layer, source.close_points);
  const Curve& nodes = curves_[curve];
  const VectorField force = derivative(layer.density) * (-16 * pi * pi / double(nodes.size()));
  VectorField velocity = VectorField::Zero(source.close_points.size());
  for (Index i = 0; i < velocity.size(); ++i) {
    for (Index j = 0; j < nodes.size(); ++j) {
      velocity[i] += stokeslet(source.close_points[i] - nodes[j], force[j]);
    }
  }
  return velocity;
}

VectorField LayerSum::velocity(const std::vector<Layer>& layers, const InteractionSum& sum) const {
  Dipoles all{positions_, VectorField(positions_.size()), VectorField(positions_.size())};
  const auto corrections = parallel_map(curves_.size(), [&](std::size_t i) -> VectorField {
    const Source& source = sources_[i];
    const Dipoles own = to_dipoles(curves_[i], source.element, layers[i]);
    all.a.segment(source.start, own.a.size()) = own.a;
    all.b.segment(source.start, own.b.size()) = own.b;
    if (source.close_indices.empty()) return {};
    return close_velocity(i, layers[i]) - DirectSum().velocity(own, source.close_points, 0);
  });
  VectorField velocity = sum.velocity(all, targets_, body_points_);
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    velocity(sources_[i].close_indices) += corrections[i];
  }
  return velocity;
}

}  // namespace mlarm
