#include "stokes/mixed_coupling.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {

void MixedCoupling::Sources::index() {
  starts.assign(1, 0);
  first_poles.assign(1, 0);
  for (const PoleCorrection& each : curves) {
    starts.push_back(starts.back() + each.curve().size());
    first_poles.push_back(first_poles.back() + each.poles().size());
  }
  for (VectorField* part : {&dipoles.position, &dipoles.a, &dipoles.b}) part->resize(starts.back());
  for (std::size_t i = 0; i < curves.size(); ++i)
    dipoles.position.segment(starts[i], curves[i].curve().size()) = curves[i].curve();
  errors.resize(first_poles.back());
}

void MixedCoupling::Sources::sum_into(const std::vector<Layer>& layers, const InteractionSum& sum,
                                      const Eigen::ArrayXcd& targets, bool bodies,
                                      VectorField& velocity) {
  const InPhase phase(Phase::close_field);
  parallel_for(curves.size(), [&](std::size_t i) {
    const Layer& layer = layers[i];
    const VectorField& element = curves[i].element();
    const auto own = Eigen::seqN(starts[i], element.size());
    dipoles.a(own) = layer.density * element;
    dipoles.b(own) = dipole_b(layer, element);
    if (layer.opposite.size() > 0) dipoles.b(own) += opposite_b(layer, element);
    curves[i].errors_into(layer, errors.data() + first_poles[i]);
  });
  {
    const InPhase summing(Phase::sums);
    if (bodies) {
      sum.velocity_among_bodies(dipoles, targets, starts, velocity);
    } else {
      sum.velocity_into(dipoles, targets, 0, velocity);
    }
  }
  const Complex* error = errors.data();
  for (const PoleCorrection& each : curves) {
    for (const PoleCorrection::Pole& pole : each.poles()) velocity[pole.target] -= *error++;
  }
}

void MixedCoupling::plan(const std::vector<Curve>& membranes, const Walls& walls, double zone) {
  const InPhase phase(Phase::close_search);
  walls_ = &walls;
  starts_.assign(1, 0);
  for (const Curve& membrane : membranes) starts_.push_back(starts_.back() + membrane.size());
  membrane_points_.resize(starts_.back());
  membranes_.curves.resize(membranes.size());
  parallel_for(membranes.size(), [&](std::size_t i) {
    membrane_points_.segment(starts_[i], membranes[i].size()) = membranes[i];
    membranes_.curves[i].set_curve(membranes[i], Side::outside);
  });
  all_points_.resize(starts_.back() + walls.points().size());
  all_points_.head(starts_.back()) = membrane_points_;
  all_points_.tail(walls.points().size()) = walls.points();
  grid_.assign(all_points_, zone * membranes_.curves[0].point_spacing());
  const std::size_t wall_count = walls.curves().size();
  wall_sources_.curves.resize(wall_count);
  parallel_for(wall_count + membranes.size(), [&](std::size_t task) {
    if (task < wall_count) {
      PoleCorrection& wall = wall_sources_.curves[task];
      wall.set_curve(walls.curves()[task], walls.sides()[task]);
      return wall.find_poles(grid_, all_points_, zone, starts_.back(), all_points_.size());
    }
    const std::size_t i = task - wall_count;
    membranes_.curves[i].find_poles(grid_, all_points_, zone, starts_[i], starts_[i + 1]);
  });
  membranes_.index();
  wall_sources_.index();
}

void MixedCoupling::flow_into(const std::vector<Layer>& layers, bool whole,
                              const InteractionSum& sum, double viscosity, VectorField& velocity,
                              std::vector<WallLoad>& loads) {
  if (walls_->empty()) {
    loads.clear();
    return membranes_.sum_into(layers, sum, all_points_, true, velocity);
  }
  membranes_.sum_into(layers, sum, all_points_, true, induced_);
  const Index on_walls = walls_->points().size();
  if (!whole) induced_.tail(on_walls) += walls_->velocity();  // the solve takes it off again
  walls_->solve_into(span_of(induced_).last(on_walls), solution_);
  wall_sources_.sum_into(solution_.layers, sum, membrane_points_, false, velocity);
  velocity += induced_.head(velocity.size());
  walls_->add_completion(solution_, membrane_points_, velocity);
  walls_->loads_into(solution_, viscosity, loads);
}

std::vector<MixedCoupling::Gaps> MixedCoupling::gaps() const {
  std::vector<Gaps> result(membranes_.curves.size());
  const auto narrow = [](double& gap, double seen) { gap = std::min(gap, seen); };
  const auto owner = [&](Index point) -> Gaps& {
    return result[std::ranges::upper_bound(starts_, point) - starts_.begin() - 1];
  };
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (const PoleCorrection::Pole& pole : membranes_.curves[i].poles()) {
      const bool on_wall = pole.target >= starts_.back();
      narrow(on_wall ? result[i].to_walls : result[i].to_membranes, pole.gap);
      if (!on_wall) narrow(owner(pole.target).to_membranes, pole.gap);
    }
  }
  for (const PoleCorrection& wall : wall_sources_.curves) {
    for (const PoleCorrection::Pole& pole : wall.poles())
      narrow(owner(pole.target).to_walls, pole.gap);
  }
  return result;
}

}  // namespace mlarm
