#include "stepping/tracer_step.hpp"

#include "geometry/fourier.hpp"
#include "problem/tracers.hpp"
#include "support/error.hpp"
#include "support/profile.hpp"

namespace mlarm {

void TracerStep::find_velocities(const CoupledStep::Setting& setting, const CoupledStep& step,
                                 const Eigen::ArrayXcd& places) {
  const Suspension& suspension = setting.suspension;
  const Lattice lattice = suspension.lattice_at(step.time());
  velocities = suspension.imposed_flow(step.time(), places);
  if (step.frozen().empty() && suspension.domain().is_free()) return;
  const std::vector<Index> order = z_order(lattice.each_wrapped(places));
  const Eigen::ArrayXcd probes = places(order);
  // Tracers that are held beside a curve, as at an outlet, may stay beside one of its nodes. Single
  // precision is noisy there, which would cut the steps short unless they are a tiny share.
  constexpr double tiny_share = 2e-3;
  const bool are_held = double((pushes != Complex{}).count()) > tiny_share * double(pushes.size());
  const SumRule rule = are_held && precision_for(setting.accuracy.sum) == Precision::float32
                           ? SumRule{setting.film_sum, setting.accuracy.film_sum}
                           : SumRule{setting.sum, setting.accuracy.sum};
  coupling_.plan(step.frozen(), suspension.domain(), lattice, setting.accuracy.zone, rule.tolerance,
                 &probes);
  VectorField induced;
  coupling_.focus();
  coupling_.flow_into(step.layers(), step.driving(), rule, induced);
  velocities(order) += induced;
}

void TracerStep::solve(const CoupledStep::Setting& setting, const History& history,
                       const CoupledStep& step, double duration) {
  if (history.tracers.rows() == 0) return;
  const InPhase phase(Phase::tracers);
  const Suspension& suspension = setting.suspension;
  const StepWeights weights(history.times, history.order, duration);
  combine(history.tracers, weights.ahead, ends);
  Eigen::ArrayXcd places = ends;
  const double travel = std::sqrt((ends - history.tracers.col(0)).cwiseAbs2().maxCoeff());
  keep_to_sides(suspension, step.time(), step.frozen(), history.hosts,
                tracer_margin(suspension, setting.accuracy), places, travel);
  pushes = places - ends.array();
  find_velocities(setting, step, places);
  const Lattice lattice = suspension.lattice_at(step.time());
  std::map<std::int64_t, Interior> interiors;
  for (Index j = 0; j < places.size(); ++j) {
    const std::int64_t host = history.hosts[j];
    if (host < 0) continue;
    if (!interiors.contains(host))
      interiors.emplace(host, step.interior(setting, std::size_t(host)));
    const Interior& interior = interiors.at(host);
    const Eigen::Array2cd both(places[j], places[j] - lattice.cell_of(places[j] - interior.center));
    const VectorField imposed =
        both[0] == both[1] ? VectorField::Zero(2) : suspension.imposed_flow(step.time(), both);
    velocities[j] = interior.velocity(velocities[j], both[1], imposed[0] - imposed[1]);
  }
  if (!velocities.allFinite()) throw StepFailure("the flow at a tracer is not finite");
  combine(history.tracers, weights.of_past, ends);
  ends += weights.of_rate * velocities.matrix();
}

double tracer_distance(const Suspension& suspension, const Accuracy& accuracy, double time,
                       const Eigen::ArrayXcd& first, const Eigen::ArrayXcd& second) {
  constexpr double last_step = 0.35;  // a tracer goes no farther in one
  const double scale = tracer_scale(suspension);
  ScalarField distances = magnitude(VectorField(first - second)) / scale;
  if (suspension.walls.empty()) return accuracy.size_of(distances);
  const Curve& wall = suspension.walls.curves()[0];
  const VectorField velocity = suspension.driving_at(time).wall_velocity.head(wall.size());
  const ScalarField outflow = cross(velocity, derivative(wall)) / magnitude(derivative(wall));
  const Eigen::ArrayX<bool> is_outlet = outflow > 1e-3 * magnitude(velocity).maxCoeff();
  for (Index j = 0; j < distances.size(); ++j) {
    if (distances[j] > accuracy.tolerance / 2 &&
        (is_outlet && magnitude(VectorField(wall - first[j])) < last_step * scale).any()) {
      distances[j] = 0;
    }
  }
  return accuracy.size_of(distances);
}

ScalarField TracerStep::misses(const CoupledStep::Setting& setting, const History& history,
                               const Weights& ahead) const {
  Eigen::VectorXcd predicted;
  combine(history.tracers, ahead, predicted);
  return (predicted - ends).array().abs2().sqrt() / tracer_scale(setting.suspension);
}

}  // namespace mlarm
