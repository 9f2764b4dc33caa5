#include "stepping/tracks.hpp"

#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

template <typename Matrix, typename Column>
void push_column(Matrix& past, const Column& newest, Index most) {
  if (past.cols() < most) past.conservativeResize(newest.size(), past.cols() + 1);
  for (Index j = past.cols() - 1; j > 0; --j) past.col(j) = past.col(j - 1);
  past.col(0) = newest;
}

struct ViewMemory {
  Series angle;
  Series axial_force;
  Traced traced;
};

/// The pushed shape, as the particle can have it. `angle` takes the same change, unless it is
/// empty.
Curve restored_shape(const Suspension& suspension, std::size_t particle, const Curve& before,
                     const Curve& pushed, Series& angle) {
  const Mechanics& mechanics = suspension.mechanics_of(particle);
  if (mechanics.is_rigid()) {  // it moves by the heights of the bumps, which are five points wide
    return before + (pushed - before).sum() / 5.0;
  }
  const Index terms = series_terms(pushed.size());
  Series change = angle_of(pushed, terms);
  if (angle.size() > 0) change -= angle_of(before, terms);
  change[0] = std::remainder(change[0], 2 * pi);
  angle = with_terms(angle, terms) + change;
  Traced traced;
  mechanics.trace(particle, suspension.materials[particle], angle, pushed.size(), pushed.mean(),
                  traced);
  if (crosses_itself(traced.curve))
    throw StepFailure(suspension.name_of(particle) + " crosses itself");
  return traced.curve;
}

}  // namespace

Track first_track(const Curve& shape, Index points) {
  return {angle_of(shape, series_terms(points)), Eigen::VectorXcd::Constant(1, shape.mean()),
          Series::Zero(series_terms(points)), Eigen::VectorXcd::Zero(points)};
}

void add_step(History& history, const CoupledStep& step, const Eigen::VectorXcd& tracers,
              double time) {
  constexpr Index kept_shapes = highest_order + 1;
  constexpr Index kept_forces = 4;
  constexpr Index kept_flows = 3;  // a guess of higher order would magnify their noise
  history.times.insert(history.times.begin(), time);
  history.times.resize(std::min<std::size_t>(history.times.size(), kept_shapes));
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    const CoupledStep::Outcome& outcome = step.outcomes[i];
    push_column(track.angle, outcome.angle, kept_shapes);
    push_column(track.axial_force, outcome.response.axial_force, kept_forces);
    push_column(track.background, outcome.background.matrix(), kept_flows);
    track.center.conservativeResize(track.angle.cols());
    std::shift_right(track.center.begin(), track.center.end(), 1);
    track.center[0] = outcome.center;
  });
  if (history.tracers.rows() > 0) push_column(history.tracers, tracers, kept_shapes);
  push_column(history.readings, step.readings, kept_forces);
}

void set_readings(const Eigen::VectorXd& readings, State& state) {
  state.wall_loads.clear();
  Index first = 0;
  for (; first + 4 < readings.size(); first += 3)
    state.wall_loads.push_back({{readings[first], readings[first + 1]}, readings[first + 2]});
  state.throughput = {{readings[first], readings[first + 1]},
                      {readings[first + 2], readings[first + 3]}};
}

void add_jump(const Suspension& suspension, const std::vector<CoupledStep::Outcome>& before,
              const std::vector<CoupledStep::Outcome>& after, History& history) {
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    Track& track = history.tracks[i];
    Series turning = after[i].response.turning - before[i].response.turning;
    // A short wave settles within a step, and gains no lasting rate.
    const Relaxation relaxation =
        suspension.mechanics_of(i).relaxation(suspension.materials[i], suspension.viscosity);
    for (Index term = 0; term < turning.size(); ++term)
      turning[term] /= relaxation.damping(term, history.next_step);
    for (Index j = 1; j < track.angle.cols(); ++j) {
      const double time = history.times[j] - history.times[0];
      track.angle.col(j) += time * turning;
      track.center[j] += time * (after[i].response.drift - before[i].response.drift);
    }
    track.background.colwise() += (after[i].background - before[i].background).matrix();
    track.axial_force.colwise() += after[i].response.axial_force - before[i].response.axial_force;
  });
}

void interpolate_state(const Suspension& suspension, double time, State& state) {
  const History& history = state.history;
  const Weights of_shapes = polynomial_weights(history.times, history.last_order + 1, time);
  const Weights of_forces = polynomial_weights(
      history.times, std::min<Index>(history.readings.cols(), history.last_order + 1), time);
  state.time = time;
  state.shapes.resize(history.tracks.size());
  state.tension.resize(history.tracks.size());
  parallel_for(history.tracks.size(), [&](std::size_t i) {
    const Track& track = history.tracks[i];
    const Material& material = suspension.materials[i];
    auto& [angle, axial_force, traced] = thread_workspace<ViewMemory>();
    combine(track.angle, of_shapes, angle);
    combine(track.axial_force, of_forces, axial_force);
    suspension.mechanics_of(i).trace(i, material, angle, track.points(),
                                     combine(track.center, of_shapes), traced);
    state.shapes[i] = traced.curve;
    // As a series it has no alternating harmonic, and is the same at any other number of points.
    const ScalarField bend = turning_rate(angle, track.points()) * (2 * pi / material.perimeter);
    axial_force -= material.bending_rigidity * series_of(bend.square(), axial_force.size());
    state.tension[i] = series_values(axial_force, track.points());
  });
  if (history.tracers.rows() > 0) {
    Eigen::VectorXcd tracers;
    combine(history.tracers, of_shapes, tracers);
    state.tracers = tracers;
  }
  Eigen::VectorXd readings;
  combine(history.readings, of_forces, readings);
  set_readings(readings, state);
  if (!suspension.periodic_domain) return;
  const Driving driving = suspension.driving_at(time);  // what is given needs no interpolation
  (driving.gives_flux ? state.throughput.flux : state.throughput.pressure_drop) =
      driving.forcing * (driving.gives_flux ? 1 : suspension.viscosity);
}

std::size_t push_apart(const Suspension& suspension, double time,
                       const std::vector<std::size_t>& chosen, double gap,
                       std::vector<Curve>& shapes, std::vector<Series>& angles) {
  constexpr int most_rounds = 4;
  const Lattice lattice = suspension.lattice_at(time);
  std::size_t contacts = 0;
  // An image is pushed too, but not quite like its vesicle. So a further round checks the result.
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<Curve> some;
    some.reserve(chosen.size());
    for (const std::size_t i : chosen) some.push_back(shapes[i]);
    Images images(lattice, some, gap);
    std::vector<bool> is_soft;
    is_soft.reserve(images.owners.size());
    for (const std::size_t k : images.owners)
      is_soft.push_back(!suspension.mechanics_of(chosen[k]).is_rigid());
    const std::size_t found =
        separate_soft(images.curves, suspension.barriers, round == 0 ? gap : gap / 4, is_soft,
                      [&](std::size_t k, const Curve& pushed) -> Curve {
                        const std::size_t i = chosen[images.owners[k]];
                        if (k >= chosen.size()) return pushed;
                        shapes[i] = restored_shape(suspension, i, shapes[i],
                                                   pushed - images.offsets[k], angles[i]);
                        return shapes[i] + images.offsets[k];
                      });
    if (round == 0) contacts = found;
    if (found == 0 || images.curves.size() == chosen.size()) return contacts;
  }
  throw StepFailure("membranes in contact could not be separated");
}

}  // namespace mlarm
