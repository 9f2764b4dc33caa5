#include "stokes/mixed_coupling.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {

void MixedCoupling::plan(const std::vector<Curve>& membranes, const Domain& domain,
                         const Lattice& lattice, double zone, double tolerance,
                         const Eigen::ArrayXcd* probes) {
  const InPhase phase(Phase::close_search);
  domain_ = &domain;
  focus_.clear();
  has_probes_ = probes != nullptr;
  starts_.assign(1, 0);
  for (const Curve& membrane : membranes) starts_.push_back(starts_.back() + membrane.size());
  const Index own_points = has_probes_ ? probes->size() : starts_.back();
  const std::size_t wall_count = domain.curves().size();
  membrane_points_.resize(own_points);
  if (has_probes_) membrane_points_ = lattice.each_wrapped(*probes);
  // The error jumps at the edge of the zone. Half of this margin would keep it as small as usual,
  // but a particle in a large device is small too, and would feel the jump as noise.
  wall_zone_ = zone + std::log(domain.magnification()) / pi;
  membranes_.curves.resize(membranes.size());
  walls_.curves.resize(wall_count);
  parallel_for(wall_count + membranes.size(), [&](std::size_t task) {
    if (task < wall_count)
      return walls_.curves[task].set_curve(domain.curves()[task], domain.sides()[task],
                                           domain.advance(task));
    const std::size_t i = task - wall_count;
    auto& moved = thread_workspace<Curve>();
    moved = membranes[i] - lattice.cell_of(membranes[i].mean());
    if (has_probes_) return membranes_.curves[i].set_curve(moved, {});
    membrane_points_.segment(starts_[i], moved.size()) = moved;
    membranes_.curves[i].set_curve(moved, Side::outside);
  });
  targets_.points.resize(own_points + domain.points().size());
  targets_.points.head(own_points) = membrane_points_;
  targets_.points.tail(domain.points().size()) = domain.points();
  if (own_points > 0 && membranes.size() + wall_count > 0) {
    const auto [low, high] = membranes_.reach(zone);
    const auto [wall_low, wall_high] = walls_.reach(wall_zone_);
    targets_.index(lattice, lower(low, wall_low), upper(high, wall_high), own_points,
                   zone * (membranes.empty() ? walls_ : membranes_).curves[0].point_spacing());
    parallel_for(wall_count + membranes.size(), [&](std::size_t task) {
      if (task < wall_count)
        return walls_.curves[task].find_poles(targets_.grid, targets_.indexed, wall_zone_,
                                              own_points, targets_.tail_end);
      const std::size_t i = task - wall_count;
      membranes_.curves[i].find_poles(targets_.grid, targets_.indexed, zone,
                                      has_probes_ ? 0 : starts_[i],
                                      has_probes_ ? 0 : starts_[i + 1]);
    });
  }
  membranes_.plan(lattice, targets_, targets_.points, tolerance);
  walls_.plan(lattice, targets_, membrane_points_, tolerance);
  forces_.set_targets(lattice, targets_.points, tolerance);
  completion_ = domain.completion_table(membrane_points_);
}

void MixedCoupling::focus() {
  constexpr Index points_per_disc = 100;  // of the walls; more discs would cover most of them
  const Index probes = has_probes_ ? membrane_points_.size() : 0;
  if ((std::ssize(membranes_.curves) + probes) * points_per_disc > domain_->points().size()) return;
  double margin = 0;
  for (const PoleCorrection& wall : walls_.curves) {
    if (!wall.poles().empty())
      margin = std::max(margin, (wall_zone_ + PoleCorrection::local_nodes) * wall.point_spacing());
  }
  std::vector<Disc> discs;
  for (const PoleCorrection& membrane : membranes_.curves) {
    const auto [low, high] = bounding_box(membrane.curve());
    discs.push_back({(low + high) / 2.0, magnitude(high - low) / 2 + margin});
  }
  for (const Complex probe : membrane_points_.head(probes)) discs.push_back({probe, margin});
  focus_ = domain_->focus_on(discs);
  for (PoleCorrection& wall : walls_.curves) wall.set_local(!focus_.empty());
}

void MixedCoupling::unfocus() {
  focus_.clear();
  for (PoleCorrection& wall : walls_.curves) wall.set_local(false);
}

void MixedCoupling::flow_into(const std::vector<Layer>& layers, const Driving& driving,
                              const SumRule& rule, VectorField& velocity) {
  VectorField& induced = domain_->is_free() ? velocity : induced_;
  membranes_.sum_into(layers, rule, !has_probes_, induced);
  forces_.add(driving.forces, induced);
  if (domain_->is_free()) return;
  domain_->respond_near(focus_, span_of(induced_).last(domain_->points().size()),
                        membranes_.dipoles(), driving, solution_);
  walls_.sum_into(solution_.layers, rule, false, velocity);
  velocity += induced_.head(velocity.size());
  domain_->complete(solution_, membrane_points_, completion_, velocity);
}

std::vector<MixedCoupling::Gaps> MixedCoupling::gaps() const {
  std::vector<Gaps> result(membranes_.curves.size());
  const auto narrow = [](double& gap, double seen) { gap = std::min(gap, seen); };
  const auto owner = [&](Index point) -> Gaps& {
    return result[std::ranges::upper_bound(starts_, targets_.origin(point)) - starts_.begin() - 1];
  };
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (const PoleCorrection::Pole& pole : membranes_.curves[i].poles()) {
      const Index target = targets_.origin(pole.target);
      if (target >= starts_.back() + domain_->velocity().size()) continue;  // it lies in a solid
      const bool on_wall = target >= starts_.back();
      narrow(on_wall ? result[i].to_walls : result[i].to_membranes, pole.gap);
      if (!on_wall) narrow(owner(pole.target).to_membranes, pole.gap);
    }
  }
  for (const PoleCorrection& wall : walls_.curves) {
    for (const PoleCorrection::Pole& pole : wall.poles())
      narrow(owner(pole.target).to_walls, pole.gap);
  }
  return result;
}

}  // namespace mlarm
