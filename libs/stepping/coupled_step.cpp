#include "stepping/coupled_step.hpp"

#include "problem/force.hpp"
#include "stepping/gmres.hpp"
#include "stokes/own_flow.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

Eigen::Map<const Eigen::VectorXd> as_reals(const VectorField& field) {
  return {reinterpret_cast<const double*>(field.data()), 2 * field.size()};
}

Eigen::Map<const VectorField> as_field(const Eigen::VectorXd& reals) {
  return {reinterpret_cast<const Complex*>(reals.data()), reals.size() / 2};
}

struct FreezingMemory {
  Series predicted;
  Series known_pull;
  Series pull_guess;
  Traced traced;
};

}  // namespace

double relaxing_rate(const Suspension& suspension) {
  double rate = 0;
  for (std::size_t i = 0; i < suspension.materials.size(); ++i)
    rate = std::max(rate, suspension.mechanics_of(i)
                              .relaxation(suspension.materials[i], suspension.viscosity)
                              .slowest);
  return rate;
}

double CoupledStep::residual_bound(const Setting& setting, double gradient, double duration) const {
  return setting.accuracy.residual * std::max(gradient, std::min(relaxing, 0.02 / duration));
}

double gradient_over(const Curve& curve, const Eigen::Ref<const VectorField>& flow) {
  const Complex middle = curve.mean();
  const Complex drift = flow.mean();
  double size = 0;
  double variation = 0;
  Complex elongation = 0;
  Complex along = 0;
  Complex mirrored = 0;
  for (Index j = 0; j < curve.size(); ++j) {
    const Complex z = curve[j] - middle;
    const Complex u = flow[j] - drift;
    size += dot(z, z);
    variation += dot(u, u);
    elongation += z * z;
    along += u * std::conj(z);
    mirrored += u * z;
  }
  // The linear flow a·z + b·z̄ that fits best has the gradient |a| + |b|.
  const double linear = (magnitude(size * along - std::conj(elongation) * mirrored) +
                         magnitude(size * mirrored - elongation * along)) /
                        (size * size - dot(elongation, elongation));
  return std::max(linear, std::sqrt(variation / size));
}

void CoupledStep::freeze(const Setting& setting, const History& history, double duration) {
  const InPhase phase(Phase::blocks);
  const double time = history.times[0] + duration;
  const StepWeights weights(history, duration);
  rate_weight = weights.of_rate;
  const Weights of_pulls = polynomial_weights(history.times, history.tracks[0].pull.cols(), time);
  parallel_for(outcomes.size(), [&](std::size_t i) {
    const Track& track = history.tracks[i];
    const Material& material = setting.suspension.materials[i];
    Outcome& outcome = outcomes[i];
    auto& [predicted, known_pull, pull_guess, traced] = thread_workspace<FreezingMemory>();
    const Mechanics& mechanics = setting.suspension.mechanics_of(i);
    combine(track.angle, weights.ahead, predicted);
    mechanics.trace(i, material, predicted, track.points(), combine(track.center, weights.ahead),
                    traced);
    combine(track.angle, weights.of_past, outcome.angle);
    outcome.center = combine(track.center, weights.of_past);
    outcome.perimeter = traced.perimeter;
    outcome.widest_spacing = std::numeric_limits<double>::infinity();
    if (!blocks_[i]) blocks_[i] = mechanics.new_block();
    known_pull = track.pull.col(0);
    if (setting.inverses != nullptr) combine(track.pull, of_pulls, pull_guess);
    blocks_[i]->assign({traced, predicted, outcome.angle, rate_weight, known_pull, material,
                        setting.suspension.viscosity, setting.accuracy.blocks, setting.inverses,
                        &pull_guess});
    outcome.neck = blocks_[i]->neck();
    frozen_[i] = traced.curve;
  });
  std::vector<ApproximateInverse*> wanted;
  for (const auto& block : blocks_) {
    if (ApproximateInverse* inverse = block->learned_inverse()) wanted.push_back(inverse);
  }
  if (!wanted.empty()) setting.inverses->fill(wanted);
}

void CoupledStep::exert_forces(const Setting& setting) {
  const Suspension& suspension = setting.suspension;
  const std::size_t count = frozen_.size();
  pushes_.assign(count, {});
  if (suspension.forces.empty() || count == 0) return;
  const InPhase phase(Phase::forces);
  Exerted exerted{std::vector<VectorField>(count),
                  std::vector<double>(count, std::numeric_limits<double>::infinity())};
  for (const auto& force : suspension.forces) force->exert(suspension, frozen_, time_, exerted);
  force_moment = exerted.moment;
  // The layer that goes with a point force has the detail of that force's flow on the curve.
  const double e_folds =
      std::max(2.0, -std::log(setting.accuracy.tolerance) - (setting.accuracy.crowd ? 3.5 : 1));
  parallel_for(count, [&](std::size_t i) {
    if (exerted.densities[i].size() == 0) return;
    SurfaceForce force(frozen_[i], exerted.densities[i], suspension.viscosity);
    outcomes[i].widest_spacing = std::min(exerted.spacings[i], pi * force.depth / e_folds);
    VectorField flow = own_flow(frozen_[i], force.layer);
    pushes_[i] = {std::move(force), std::move(flow)};
  });
  for (const std::optional<Push>& push : pushes_) {
    if (push) driving_.forces.push_back(push->force.net);
  }
}

void CoupledStep::add_force_layer(std::size_t particle) {
  const std::optional<Push>& push = pushes_[particle];
  if (!push) return;
  Layer& layer = layers_[particle];
  layer.density += push->force.layer.density;
  if (layer.opposite.size() == 0) layer.opposite.setZero(layer.density.size());
  layer.opposite += push->force.layer.opposite;
}

Interior CoupledStep::interior(const Setting& setting, std::size_t particle) const {
  const std::optional<Push>& push = pushes_[particle];
  return {frozen_[particle].mean(), setting.suspension.materials[particle].viscosity_contrast,
          surface_velocity(particle).mean(), push ? std::optional(push->force) : std::nullopt};
}

void CoupledStep::sweep(const Setting& setting, const VectorField& background, bool whole,
                        double bound) {
  const std::vector<Index>& starts = coupling_.starts();
  parallel_for(blocks_.size(), [&](std::size_t i) {
    blocks_[i]->respond(span_of(background).subspan(starts[i], frozen_[i].size()), whole, bound,
                        layers_[i], nullptr);
    if (whole) add_force_layer(i);
  });
  if (whole) {
    domain_solution(setting);
    for (std::size_t i = 0; i < pushes_.size(); ++i) {
      if (const std::optional<Push>& push = pushes_[i])
        induced_.segment(starts[i], frozen_[i].size()) += push->own_flow;
    }
  } else {
    coupling_.flow_into(layers_, {.gives_flux = driving_.gives_flux},
                        {setting.rough_sum, setting.accuracy.rough_sum}, induced_);
  }
  ++sweeps;
}

const Domain::Solution& CoupledStep::domain_solution(const Setting& setting) {
  coupling_.flow_into(layers_, driving_, {setting.sum, setting.accuracy.sum}, induced_);
  return coupling_.solution();
}

Eigen::VectorXd CoupledStep::last_readings(const Suspension& suspension) const {
  std::vector<WallLoad> loads;
  suspension.domain().loads_into(coupling_.solution(), suspension.viscosity, loads);
  Eigen::VectorXd values(3 * loads.size() + 4);
  for (Index wall = 0; wall < std::ssize(loads); ++wall)
    values.segment<3>(3 * wall) << loads[wall].force.real(), loads[wall].force.imag(),
        loads[wall].torque;
  const auto [drop, flux] = coupling_.solution().throughput;
  values.tail<4>() << suspension.viscosity * drop.real(), suspension.viscosity * drop.imag(),
      flux.real(), flux.imag();
  return values;
}

void CoupledStep::correct(const Setting& setting, const VectorField& residual, double bound) {
  constexpr int most_iterations = 400;
  // Thin films make the system ill-conditioned, which magnifies the errors of learned blocks.
  const double caution = setting.accuracy.crowd ? 1 : 0.1;
  std::vector<Eigen::VectorXd> parts;  // of the readings
  VectorField direction;
  const auto apply = [&](const Eigen::VectorXd& scaled, double left) -> Eigen::VectorXd {
    direction = as_field(scaled) / scales_;
    sweep(setting, direction, false, caution * bound / left);
    parts.push_back(last_readings(setting.suspension));
    induced_ *= scales_;
    return scaled - as_reals(induced_);
  };
  const VectorField scaled = residual * scales_;
  const GmresResult result = relaxed_gmres(apply, as_reals(scaled), bound, most_iterations);
  if (!result.converged) throw StepFailure("the coupled solve did not converge");
  // With its residual added, the flow is what the vesicles induce in the flow that GMRES found.
  flow_ += (as_field(result.solution) + as_field(result.residual)) / scales_;
  for (std::size_t k = 0; k < parts.size(); ++k) readings += result.weights[Index(k)] * parts[k];
}

void CoupledStep::couple(const Setting& setting, const History& history, double duration) {
  const Suspension& suspension = setting.suspension;
  const std::size_t count = frozen_.size();
  coupling_.plan(frozen_, suspension.domain(), suspension.lattice_at(time_), setting.accuracy.zone,
                 setting.accuracy.sum);
  if (count == 0) {
    domain_solution(setting);
    readings = last_readings(suspension);
    return;
  }
  const std::vector<Index>& starts = coupling_.starts();
  const auto own = [&](std::size_t i) { return Eigen::seqN(starts[i], frozen_[i].size()); };
  const Index known_flows = history.tracks[0].background.cols();
  const Weights ahead = polynomial_weights(history.times, known_flows, history.times[0] + duration);
  flow_.resize(starts.back());
  scales_.resize(starts.back());
  parallel_for(count, [&](std::size_t i) {
    auto& guess = thread_workspace<Eigen::VectorXcd>();
    combine(history.tracks[i].background, ahead, guess);
    flow_(own(i)) = guess;
    scales_(own(i)) =
        1 / (suspension.materials[i].perimeter * std::sqrt(double(count * guess.size())));
  });
  sweep(setting, flow_, true, residual_bound(setting, history.flow_gradient, duration));
  readings = last_readings(suspension);
  double gradient = 0;
  for (std::size_t i = 0; i < count; ++i) {
    induced_(own(i)) += imposed_[i];
    gradient += gradient_over(frozen_[i], induced_(own(i))) / double(count);
  }
  // Rigid bodies have no scale of their own, in a flow that is uniform or has only just begun.
  if (relaxing == 0) gradient += 1e-3 * (induced_ * scales_).matrix().norm();
  if (duration > 0) gradient = std::max(history.flow_gradient, relaxing > 0 ? 0 : 1e-2 * gradient);
  correct(setting, induced_ - flow_, residual_bound(setting, gradient, duration));
  const std::vector<MixedCoupling::Gaps> gaps = coupling_.gaps();
  // A few vesicles are judged by the flow that would be there without them. Their background flow
  // would not serve: in a throat it is mostly the walls' answer to their own forces.
  const bool needs_empty_flow = !setting.accuracy.crowd && !suspension.domain().curves().empty();
  if (needs_empty_flow) {
    for (Layer& layer : layers_) layer = {VectorField::Zero(layer.density.size())};
    coupling_.flow_into(layers_, {driving_.wall_velocity, driving_.gives_flux, driving_.forcing},
                        {setting.rough_sum, setting.accuracy.rough_sum}, induced_);
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (needs_empty_flow) imposed_[i] += induced_(own(i));
    outcomes[i].background = flow_(own(i));
    outcomes[i].gaps = gaps[i];
  }
}

void CoupledStep::finish(const Setting& setting, std::size_t particle, double bound) {
  const Suspension& suspension = setting.suspension;
  const Material& material = suspension.materials[particle];
  Outcome& outcome = outcomes[particle];
  blocks_[particle]->respond(span_of(outcome.background), true, bound, layers_[particle],
                             &outcome.response);
  add_force_layer(particle);
  outcome.learned = blocks_[particle]->learned_inverse() != nullptr;
  outcome.angle += rate_weight * outcome.response.turning;
  outcome.center += rate_weight * outcome.response.drift;
  const bool disturbed = setting.accuracy.crowd;
  outcome.flow_gradient =
      gradient_over(frozen_[particle], disturbed ? outcome.background : imposed_[particle]);
  for (const auto& force : suspension.forces)
    outcome.flow_gradient =
        std::max(outcome.flow_gradient, force->lasting_rate(material, suspension.viscosity));
  // A uniform flow has no gradient, and only its speed gives a scale.
  if (relaxing == 0)
    outcome.flow_gradient = std::max(outcome.flow_gradient,
                                     1e-3 * magnitude(outcome.response.drift) / material.perimeter);
  if (!disturbed)
    outcome.wrinkling = suspension.mechanics_of(particle).wrinkling(outcome.response.pull, material,
                                                                    suspension.viscosity);
  if (!std::isfinite(outcome.angle.sum() + std::norm(outcome.center)))
    throw StepFailure(fmt::format("the flow at {} is not finite", suspension.name_of(particle)));
}

void CoupledStep::solve(const Setting& setting, const History& history, double duration) {
  const InPhase phase(Phase::operators);
  const std::size_t count = history.tracks.size();
  outcomes.resize(count);
  blocks_.resize(count);
  frozen_.resize(count);
  layers_.resize(count);
  sweeps = 0;
  time_ = std::min(history.times[0] + duration,
                   std::nextafter(setting.suspension.next_corner(history.times[0]), 0));
  driving_ = setting.suspension.driving_at(time_);
  relaxing = relaxing_rate(setting.suspension);
  if (count > 0) freeze(setting, history, duration);
  exert_forces(setting);
  setting.suspension.imposed_flow_into(time_, frozen_, imposed_);
  if (count != 1 || !setting.suspension.domain().is_free()) {
    couple(setting, history, duration);
  } else {
    readings.setZero(4);
    outcomes[0].background = imposed_[0];
  }
  const double bound = residual_bound(setting, history.flow_gradient, duration);
  parallel_for(count, [&](std::size_t i) { finish(setting, i, bound); });
}

}  // namespace mlarm
