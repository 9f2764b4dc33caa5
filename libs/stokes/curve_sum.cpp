#include "stokes/curve_sum.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {

void SumTargets::index(const Lattice& lattice, Complex low, Complex high, Index tail, double cell) {
  origins.clear();
  std::vector<Complex> images;
  const auto add_images = [&](Index begin, Index end) {
    if (lattice.empty() || begin == end) return;
    const auto [own_low, own_high] = bounding_box(points.segment(begin, end - begin));
    for (const Complex n : lattice.within(low - own_high, high - own_low)) {
      for (Index j = begin; j < end && n != Complex{}; ++j) {
        const Complex z = points[j] + n;
        if (upper(low, lower(high, z)) != z) continue;
        images.push_back(z);
        origins.push_back(j);
      }
    }
  };
  add_images(tail, points.size());
  tail_end = points.size() + std::ssize(images);
  add_images(0, tail);
  indexed.resize(points.size() + std::ssize(images));
  std::ranges::copy(images, std::ranges::copy(points, indexed.begin()).out);
  grid.assign(indexed, cell);
}

std::pair<Complex, Complex> CurveSum::reach(double zone) const {
  constexpr double endless = std::numeric_limits<double>::infinity();
  std::pair<Complex, Complex> box{{endless, endless}, {-endless, -endless}};
  for (const PoleCorrection& each : curves) {
    const auto [low, high] = bounding_box(each.curve());
    const Complex margin = Complex{zone, zone} * each.point_spacing();
    box = {lower(box.first, low - margin), upper(box.second, high + margin)};
  }
  return box;
}

void CurveSum::plan(const Lattice& lattice, const SumTargets& targets,
                    const Eigen::ArrayXcd& points, double tolerance) {
  targets_ = &targets;
  points_ = &points;
  starts_.assign(1, 0);
  first_poles_.assign(1, 0);
  for (const PoleCorrection& each : curves) {
    starts_.push_back(starts_.back() + each.curve().size());
    first_poles_.push_back(first_poles_.back() + each.poles().size());
  }
  for (VectorField* part : {&dipoles_.position, &dipoles_.a, &dipoles_.b})
    part->resize(starts_.back());
  for (std::size_t i = 0; i < curves.size(); ++i)
    dipoles_.position.segment(starts_[i], curves[i].curve().size()) = curves[i].curve();
  errors_.resize(first_poles_.back());
  const InPhase phase(Phase::sums);
  images_.plan(lattice, dipoles_.position, points, tolerance);
}

void CurveSum::sum_into(const std::vector<Layer>& layers, const SumRule& rule, bool bodies,
                        VectorField& velocity) {
  if (curves.empty() || points_->size() == 0) {
    velocity.setZero(points_->size());
    return;
  }
  const InPhase phase(Phase::close_field);
  parallel_for(curves.size(), [&](std::size_t i) {
    const Layer& layer = layers[i];
    const VectorField& element = curves[i].element();
    const auto own = Eigen::seqN(starts_[i], element.size());
    dipoles_.a(own) = layer.density * element;
    dipoles_.b(own) = dipole_b(layer, element);
    if (layer.opposite.size() > 0) dipoles_.b(own) += opposite_b(layer, element);
    curves[i].errors_into(layer, errors_.data() + first_poles_[i]);
  });
  {
    const InPhase summing(Phase::sums);
    if (bodies) {
      rule.sum.velocity_among_bodies(dipoles_, *points_, starts_, velocity);
    } else {
      rule.sum.velocity_into(dipoles_, *points_, 0, velocity);
    }
    images_.add(dipoles_, rule.sum, rule.tolerance, velocity);
  }
  const Complex* error = errors_.data();
  for (const PoleCorrection& each : curves) {
    for (const PoleCorrection::Pole& pole : each.poles())
      velocity[targets_->origin(pole.target)] -= *error++;
  }
}

}  // namespace mlarm
