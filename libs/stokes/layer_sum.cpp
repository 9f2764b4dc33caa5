#include "stokes/layer_sum.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

/// The plain sum of a single layer's Stokeslets at the nodes.
void sum_stokeslets(const Curve& nodes, const Layer& layer, std::span<const Complex> targets,
                    Complex* velocity) {
  const VectorField force = derivative(layer.density) * (-16 * pi * pi / double(nodes.size()));
  for (const Complex target : targets) {
    Complex sum = 0;
    for (Index j = 0; j < nodes.size(); ++j) sum += stokeslet(target - nodes[j], force[j]);
    *velocity++ = sum;
  }
}

}  // namespace

LayerSum::LayerSum(std::vector<Curve> curves, const std::vector<Side>& sides,
                   Eigen::ArrayXcd targets, bool own_targets, NearRule rule)
    : targets_(std::move(targets)),
      body_points_(own_targets && !curves.empty() ? curves[0].size() : 0),
      rule_(rule),
      sources_(curves.size()) {
  for (std::size_t i = 0; i < curves.size(); ++i) {
    sources_[i].side = sides[i];
    if (i > 0) sources_[i].start = sources_[i - 1].start + curves[i - 1].size();
  }
  move(&curves, targets_);
}

void LayerSum::plan(Source& source, const Curve* moved, const PointGrid& grid) {
  if (moved != nullptr) {
    source.curve = *moved;
    source.element.resize(moved->size());
    interpolate(span_of(*moved), {}, span_of(source.element));
    source.element *= 2 * pi / double(moved->size());
    source.reach = rule_.zone * spacing(*moved);
    source.close_is_current = false;
  }
  source.close_points.reserve(8 * source.curve.size());
  const Index skip_begin = body_points_ > 0 ? source.start : targets_.size();
  const Index skip_end =
      body_points_ > 0 ? skip_begin + body_points_ : std::numeric_limits<Index>::max();
  grid.find_close(source.curve, source.reach, skip_begin, skip_end, source.close_points);
  if (!source.close_points.empty() && rule_.refinement > 0 && !source.close_is_current) {
    source.close.assign(source.curve, source.side, rule_.refinement);
    source.close_is_current = true;
  }
}

void LayerSum::move(const std::vector<Curve>* curves, const Eigen::ArrayXcd& targets,
                    const LayerSum* wider) {
  const InPhase phase(Phase::close_search);
  targets_ = targets;
  if (sources_.empty()) return;
  const Curve& first = curves != nullptr ? curves->front() : sources_[0].curve;
  if (wider == nullptr) grid_.assign(targets_, rule_.zone * spacing(first));
  parallel_for(sources_.size(), [&](std::size_t i) {
    plan(sources_[i], curves != nullptr ? &(*curves)[i] : nullptr,
         (wider != nullptr ? wider : this)->grid_);
  });
  close_count_ = 0;
  for (Source& source : sources_) {
    source.close_start = close_count_;
    close_count_ += source.close_points.size();
  }
}

void LayerSum::fix_curves() {
  if (rule_.refinement == 0) return;
  parallel_for(sources_.size(), [&](std::size_t i) {
    Source& source = sources_[i];
    source.close.assign(source.curve, source.side, rule_.refinement);
    source.close.find_coarse_grid();
    source.close_is_current = true;
  });
}

void LayerSum::add_source(const Source& source, const Layer& layer, Dipoles& dipoles,
                          Complex* corrections) const {
  const auto own = Eigen::seqN(source.start, source.curve.size());
  dipoles.position(own) = source.curve;
  dipoles.a(own) = layer.density * source.element;
  dipoles.b(own) = dipole_b(layer, source.element);
  if (layer.opposite.size() > 0) dipoles.b(own) += opposite_b(layer, source.element);
  if (source.close_points.empty()) return;
  const Scratch<Complex> points(source.close_points.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] = targets_[source.close_points[k].point];
  evaluate_close(source, layer, points, corrections);
  subtract_dipoles(dipoles, source.start, source.curve.size(), points, rule_.precision,
                   corrections);
}

void LayerSum::evaluate_close(const Source& source, const Layer& layer,
                              std::span<const Complex> points, Complex* velocity) const {
  if (rule_.refinement > 0) {
    source.close.velocity_into(layer, points, rule_.precision, velocity);
  } else {
    sum_stokeslets(source.curve, layer, points, velocity);
  }
}

Complex LayerSum::summed_anew(Index target, const std::vector<Layer>& layers,
                              const Dipoles& dipoles) const {
  const std::span<const Complex> point(&targets_[target], 1);
  Complex total = 0;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const Source& source = sources_[i];
    if (body_points_ > 0 && target / body_points_ == Index(i)) continue;
    Complex part = 0;
    if (std::ranges::binary_search(source.close_points, target, {}, &ClosePoint::point)) {
      evaluate_close(source, layers[i], point, &part);
      total += part;
    } else {
      subtract_dipoles(dipoles, source.start, source.curve.size(), point, Precision::float64,
                       &part);
      total -= part;
    }
  }
  return total;
}

void LayerSum::velocity_into(const std::vector<Layer>& layers, const InteractionSum& sum,
                             Dipoles& dipoles, VectorField& velocity) const {
  const InPhase phase(Phase::close_field);
  const Index count = sources_.empty() ? 0 : sources_.back().start + sources_.back().curve.size();
  for (VectorField* part : {&dipoles.position, &dipoles.a, &dipoles.b}) part->resize(count);
  const Scratch<Complex> corrections(close_count_);
  const auto add = [&](std::size_t i) {
    add_source(sources_[i], layers[i], dipoles, corrections.data() + sources_[i].close_start);
  };
  // A long curve keeps all threads busy by itself.
  const auto is_long = [&](std::size_t i) { return sources_[i].curve.size() > 192; };
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    if (is_long(i)) add(i);
  }
  parallel_for(sources_.size(), [&](std::size_t i) {
    if (!is_long(i)) add(i);
  });
  {
    const InPhase summing(Phase::sums);
    sum.velocity_into(dipoles, targets_, body_points_, velocity);
  }
  const Complex* correction = corrections.data();
  for (const Source& source : sources_) {
    for (const ClosePoint& close : source.close_points) velocity[close.point] += *correction++;
  }
  // Right beside a node, its term is so large that it cannot be taken out of the sum again.
  for (const Source& source : sources_) {
    const double nearest_squared = 1e-6 * std::norm(source.element[0]);
    for (const ClosePoint& close : source.close_points) {
      if (close.squared < nearest_squared)
        velocity[close.point] = summed_anew(close.point, layers, dipoles);
    }
  }
}

VectorField LayerSum::velocity(const std::vector<Layer>& layers, const InteractionSum& sum) const {
  Dipoles dipoles;
  VectorField result;
  velocity_into(layers, sum, dipoles, result);
  return result;
}

}  // namespace mlarm
