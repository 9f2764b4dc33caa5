#include "stepping/step_control.hpp"

#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

/// An error in a harmonic that relaxes at once does not add up from step to step, so it counts for
/// less. The times are those within which it must relax.
struct ErrorDamping {
  double within_step = 0;
  double soon = 0;
  double most_for_soon =
      1;  ///< even such an error must be well within the tolerance while it lasts
};

/// How far the points move, in perimeters, when the angle and the centre change by this much.
double displacement(const Series& angle, Complex center, double perimeter,
                    const Relaxation& relaxation, const ErrorDamping& error_damping) {
  double squares = 0;
  for (Index term = 0; term < angle.size(); ++term) {
    const auto k = double(std::max<Index>(1, harmonic_of(term)));
    const double damping = std::max(
        relaxation.damping(term, error_damping.within_step),
        std::min(relaxation.damping(term, error_damping.soon), error_damping.most_for_soon));
    const double distance = angle[term] / (2 * pi * k * damping);
    squares += distance * distance;
  }
  return std::sqrt(squares + std::norm(center / perimeter));
}

/// The estimated error of a step of this order, over the error that is allowed.
double error_ratio(const CoupledStep::Setting& setting, const History& history,
                   const CoupledStep& step, const TracerStep& tracers, double duration,
                   Index order) {
  constexpr double most_caution = 10;
  // In a crowd one vesicle may have more than its share, but not so much that it loses its shape.
  constexpr double most_share = 10;
  constexpr double short_strain = 0.01;
  const Accuracy& accuracy = setting.accuracy;
  const double time = history.times[0] + duration;
  const double gradient = mean_flow_gradient(step);
  const Weights ahead = polynomial_weights(history.times, order + 1, time);
  const ErrorDamping error_damping{step.rate_weight,
                                   short_strain / std::max({gradient, step.relaxing, 1e-100}),
                                   0.1 * accuracy.tolerance / setting.step_error(0)};
  const std::vector<double> misses = parallel_map(step.outcomes.size(), [&](std::size_t i) {
    const CoupledStep::Outcome& outcome = step.outcomes[i];
    const Material& material = setting.suspension.materials[i];
    auto& miss = thread_workspace<Series>();
    combine(history.tracks[i].angle, ahead, miss);
    miss -= outcome.angle;
    return std::clamp(outcome.instability(), 1.0, most_caution) * outcome.magnification() *
           displacement(miss, combine(history.tracks[i].center, ahead) - outcome.center,
                        material.perimeter,
                        setting.suspension.mechanics_of(i).relaxation(material,
                                                                      setting.suspension.viscosity),
                        error_damping);
  });
  double miss = 0;
  if (!misses.empty()) {
    const auto all = ScalarField::Map(misses.data(), std::ssize(misses));
    miss = std::max(accuracy.size_of(all), all.maxCoeff() / most_share);
  }
  if (history.tracers.rows() > 0)
    miss = std::max(miss, accuracy.size_of(tracers.misses(setting, history, ahead)));
  return miss * duration / (time - history.times[order]) / setting.step_error(duration * gradient);
}

}  // namespace

double mean_flow_gradient(const CoupledStep& step) {
  double sum = 0;
  for (const CoupledStep::Outcome& outcome : step.outcomes) sum += outcome.flow_gradient;
  return step.outcomes.empty() ? 0 : sum / double(step.outcomes.size());
}

double first_step(const CoupledStep::Setting& setting, const CoupledStep& rates,
                  const TracerStep& tracers) {
  const Suspension& suspension = setting.suspension;
  double fastest = mean_flow_gradient(rates) / 10 + rates.relaxing / 100;
  for (const CoupledStep::Outcome& outcome : rates.outcomes)
    fastest = std::max(fastest, displacement(outcome.response.turning, 0, 1, {}, {}));
  if (tracers.velocities.size() > 0)
    fastest =
        std::max(fastest, magnitude(tracers.velocities).maxCoeff() / tracer_scale(suspension));
  // Where nothing moves yet, the steps grow quickly from a very short one.
  constexpr double shortest = 1e-9;
  return fastest > 0 ? 0.2 * std::sqrt(setting.step_error(0)) / fastest : shortest;
}

StepVerdict judge_coupled_step(const CoupledStep::Setting& setting, const History& history,
                               const CoupledStep& step, const TracerStep& tracers, double duration,
                               int most_order) {
  const TriedStep tried{duration, history.order, history.steps_at_order, std::ssize(history.times),
                        std::min(most_order, setting.accuracy.most_order)};
  return judge_step(tried, [&](Index order) {
    return error_ratio(setting, history, step, tracers, duration, order);
  });
}

}  // namespace mlarm
