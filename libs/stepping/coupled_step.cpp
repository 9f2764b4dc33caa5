#include "stepping/coupled_step.hpp"

#include "marching/gmres.hpp"
#include "problem/force.hpp"
#include "stepping/linear_flow.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

Eigen::Map<const Eigen::VectorXd> as_reals(const VectorField& field) {
  return {reinterpret_cast<const double*>(field.data()), 2 * field.size()};
}

Eigen::Map<const VectorField> as_field(const Eigen::Ref<const Eigen::VectorXd>& reals) {
  return {reinterpret_cast<const Complex*>(reals.data()), reals.size() / 2};
}

struct FreezingMemory {
  Series predicted;
  Series known_axial_force;
  Series known_angle;
  Series axial_guess;
  Traced traced;
};

double relaxing_rate(const Suspension& suspension) {
  double rate = 0;
  for (std::size_t i = 0; i < suspension.materials.size(); ++i)
    rate = std::max(rate, suspension.mechanics_of(i)
                              .relaxation(suspension.materials[i], suspension.viscosity)
                              .slowest);
  return rate;
}

double largest_rigid_perimeter(const Suspension& suspension) {
  double largest = 0;
  for (const Particle& each : suspension.particles) {
    if (each.mechanics->is_rigid()) largest = std::max(largest, each.material.perimeter);
  }
  return largest;
}

/// Of the past background flows, in a first guess. GMRES leaves the slowest modes of a thin film as
/// they were guessed, so their errors pass from step to step, and a parabola would magnify them.
Weights guess_weights(const History& history, double duration, double damping) {
  const Index known = history.tracks[0].background.cols();
  const double time = history.times[0] + duration;
  Weights weights = polynomial_weights(history.times, known, time);
  if (known < 3) return weights;
  weights *= 1 - damping;
  weights.head(2) += damping * polynomial_weights(history.times, 2, time);
  return weights;
}

}  // namespace

double least_rigid_gap(const Suspension& suspension, const Accuracy& accuracy) {
  return std::max(suspension.roughness, accuracy.least_film * largest_rigid_perimeter(suspension));
}

RigidScene rigid_scene(const Suspension& suspension, double time) {
  return {rigid_places(suspension.vesicle_count(), suspension.particles), suspension.barriers,
          suspension.lattice_at(time)};
}

bool CoupledStep::has_rigid_film() const {
  constexpr double thin = 2;
  return magnification_ > thin || contacts_.has_touching();
}

SumRule CoupledStep::sum_rule(const Setting& setting, bool with_forcing) const {
  if (has_rigid_film()) return {setting.film_sum, setting.accuracy.film_sum};
  if (with_forcing) return {setting.sum, setting.accuracy.sum};
  return {setting.rough_sum, setting.accuracy.rough_sum};
}

double CoupledStep::residual_bound(const Setting& setting, double gradient) const {
  // In a film or a contact the error also exceeds the residual. As noise it would cut steps short.
  constexpr double most_excess = 20;
  const double excess =
      contacts_.has_touching() ? most_excess : std::min(magnification_, most_excess);
  return setting.accuracy.residual * std::max(gradient, noise_rate_) / (magnification_ * excess);
}

void CoupledStep::freeze(const Setting& setting, const History& history, double duration) {
  const InPhase phase(Phase::blocks);
  const double time = history.times[0] + duration;
  const StepWeights weights(history.times, history.order, duration);
  rate_weight = weights.of_rate;
  const Weights of_forces =
      polynomial_weights(history.times, history.tracks[0].axial_force.cols(), time);
  parallel_for(outcomes.size(), [&](std::size_t i) {
    const Track& track = history.tracks[i];
    const Material& material = setting.suspension.materials[i];
    Outcome& outcome = outcomes[i];
    auto& [predicted, known_axial_force, known_angle, axial_guess, traced] =
        thread_workspace<FreezingMemory>();
    const Mechanics& mechanics = setting.suspension.mechanics_of(i);
    combine(track.angle, weights.ahead, predicted);
    mechanics.trace(i, material, predicted, track.points(), combine(track.center, weights.ahead),
                    traced);
    combine(track.angle, weights.of_past, outcome.angle);
    outcome.center = combine(track.center, weights.of_past);
    outcome.perimeter = traced.perimeter;
    outcome.rigid_gap = std::numeric_limits<double>::infinity();
    outcome.touches = false;
    frozen_turns_[i] = predicted[0];
    if (!blocks_[i]) blocks_[i] = mechanics.new_block();
    known_axial_force = track.axial_force.col(0);
    known_angle = track.angle.col(0);
    if (setting.inverses != nullptr) combine(track.axial_force, of_forces, axial_guess);
    blocks_[i]->assign({traced, predicted, outcome.angle, rate_weight, known_axial_force, material,
                        setting.suspension.viscosity, setting.accuracy.blocks, setting.inverses,
                        &axial_guess, &known_angle});
    outcome.neck = blocks_[i]->neck();
    frozen_[i] = traced.curve;
  });
  std::vector<ApproximateInverse*> wanted;
  for (const auto& block : blocks_) {
    if (ApproximateInverse* inverse = block->learned_inverse()) wanted.push_back(inverse);
  }
  if (!wanted.empty()) setting.inverses->fill(wanted);
}

void CoupledStep::find_contacts(const Setting& setting, const History& history) {
  constexpr double film_reach = 0.02;    // perimeters; a wider gap is no film, and cannot close yet
  constexpr double touching = 1.001;     // of the least gap; it only sets the first guess
  constexpr double most_recovery = 0.1;  // of the least gap, in a unit of strain
  const Suspension& suspension = setting.suspension;
  const double least = least_rigid_gap(suspension, setting.accuracy);
  const double reach = least + film_reach * largest_rigid_perimeter(suspension);
  const auto known_moves = [&](std::size_t i) {  // from the frozen place to the new one, at rest
    return Block::Response{Series::Constant(1, outcomes[i].angle[0] - frozen_turns_[i]),
                           {},
                           outcomes[i].center - frozen_[i].mean()};
  };
  std::vector<RigidContacts::Candidate> candidates;
  magnification_ = 1;
  for (const RigidGap& gap : rigid_scene(suspension, time_).gaps(frozen_, reach)) {
    if (gap.width < least / 4)
      throw StepFailure("rigid surfaces in contact could not be separated");
    const bool touches = gap.width < touching * least;
    for (const std::size_t i : {gap.body, gap.other.value_or(gap.body)}) {
      outcomes[i].rigid_gap = std::min(outcomes[i].rigid_gap, gap.width);
      outcomes[i].touches = outcomes[i].touches || touches;
      magnification_ = std::max(magnification_, outcomes[i].magnification());
    }
    if (rate_weight > 0) {
      const double missing = least - gap.width - RigidContacts::speed_of(gap, frozen_, known_moves);
      // A change of the points moves a surface a little. To undo that at once would be a jump.
      const double most = most_recovery * least * history.flow_gradient;
      candidates.push_back({gap, std::min(missing / rate_weight, most), touches});
    } else if (touches) {  // an image may slide past
      const VectorField flow =
          suspension.imposed_flow(time_, Eigen::Array2cd(gap.place, gap.place - gap.shift));
      candidates.push_back({gap, dot(gap.away, flow[0] - flow[1]), true});
    }
  }
  contacts_.assign(frozen_, std::move(candidates));
  loads_.set_contacts(contacts_.closed());
}

RigidContacts::Motions CoupledStep::motions_in(const VectorField& flow) {
  return [this, &flow](std::size_t body) {
    Block::Response motion;
    blocks_[body]->respond(span_of(flow).subspan(coupling_.starts()[body], frozen_[body].size()),
                           true, 0, thread_workspace<Layer>(), &motion);
    return motion;
  };
}

Interior CoupledStep::interior(const Setting& setting, std::size_t particle) const {
  return {frozen_[particle].mean(), setting.suspension.materials[particle].viscosity_contrast,
          surface_velocity(particle).mean(), loads_.known_force(particle)};
}

void CoupledStep::sweep(const SumRule& rule, const VectorField& background,
                        const Eigen::VectorXd& strengths, bool with_forcing, double bound) {
  const std::vector<Index>& starts = coupling_.starts();
  loads_.choose(strengths, with_forcing);
  parallel_for(blocks_.size(), [&](std::size_t i) {
    blocks_[i]->respond(span_of(background).subspan(starts[i], frozen_[i].size()), with_forcing,
                        bound, layers_[i], nullptr);
    loads_.add_layer(i, layers_[i]);
  });
  if (with_forcing) {
    driving_.forces = loads_.net_forces();
    coupling_.flow_into(layers_, driving_, rule, induced_);
  } else {
    coupling_.flow_into(layers_, {.gives_flux = driving_.gives_flux, .forces = loads_.net_forces()},
                        rule, induced_);
  }
  for (std::size_t i = 0; i < blocks_.size(); ++i) loads_.add_own_flow(i, induced_(points_of(i)));
  ++sweeps;
}

void CoupledStep::sweep_with_forcing(const Setting& setting, double bound) {
  sweep(sum_rule(setting, true), flow_, contacts_.strengths, true, bound);
  readings = last_readings(setting.suspension);
  for (std::size_t i = 0; i < blocks_.size(); ++i) induced_(points_of(i)) += imposed_[i];
}

const Domain::Solution& CoupledStep::domain_solution(const Setting& setting) {
  coupling_.unfocus();
  coupling_.flow_into(layers_, driving_, sum_rule(setting, true), induced_);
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

void CoupledStep::correct(const Setting& setting, double bound) {
  constexpr int most_iterations = 400;
  const Index of_flow = 2 * flow_.size();
  const Index of_contacts = contacts_.strengths.size();
  // A speed of opening counts like a particle's drift. A force gives about a 4πth of it.
  const double of_speed = 1 / (setting.suspension.finest_spacing(1) * std::sqrt(outcomes.size()));
  const double of_force = of_speed / (4 * pi);
  std::vector<Eigen::VectorXd> parts;  // of the readings
  VectorField direction;
  const auto apply = [&](const Eigen::VectorXd& scaled, double left) {
    direction = as_field(scaled.head(of_flow)) / scales_;
    const double relaxed = setting.accuracy.relaxed_sum(bound / left);
    std::optional<AutomaticSum> relaxed_sum;
    if (relaxed > setting.accuracy.rough_sum && !has_rigid_film() && !setting.cuda)
      relaxed_sum.emplace(relaxed);
    sweep(relaxed_sum ? SumRule{*relaxed_sum, relaxed} : sum_rule(setting, false), direction,
          scaled.tail(of_contacts) / of_force, false,
          setting.accuracy.block_residual * bound / left);
    parts.push_back(last_readings(setting.suspension));
    Eigen::VectorXd product(scaled.size());
    product.tail(of_contacts) = of_speed * contacts_.speeds(motions_in(induced_));
    induced_ *= scales_;
    product.head(of_flow) = scaled.head(of_flow) - as_reals(induced_);
    return product;
  };
  Eigen::VectorXd residual(of_flow + of_contacts);
  residual << as_reals((induced_ - flow_) * scales_),
      of_speed * (contacts_.least_speeds() - contacts_.speeds(motions_in(induced_)));
  const GmresResult result =
      relaxed_gmres(apply, residual, bound, most_iterations,
                    setting.accuracy.crowd ? GmresEnding::galerkin : GmresEnding::least_residual);
  if (!result.converged) throw StepFailure("the coupled solve did not converge");
  // With its residual added, the flow is what the vesicles induce in the flow that GMRES found.
  flow_ +=
      (as_field(result.solution.head(of_flow)) + as_field(result.residual.head(of_flow))) / scales_;
  contacts_.strengths += result.solution.tail(of_contacts) / of_force;
  for (std::size_t k = 0; k < parts.size(); ++k) readings += result.weights[Index(k)] * parts[k];
}

void CoupledStep::couple(const Setting& setting, const History& history, double duration) {
  const Suspension& suspension = setting.suspension;
  const std::size_t count = frozen_.size();
  coupling_.plan(frozen_, suspension.domain(), suspension.lattice_at(time_), setting.accuracy.zone,
                 sum_rule(setting, true).tolerance);
  if (count == 0) {
    domain_solution(setting);
    readings = last_readings(suspension);
    return;
  }
  coupling_.focus();
  const std::vector<Index>& starts = coupling_.starts();
  const Weights ahead = guess_weights(history, duration, setting.accuracy.guess_damping);
  flow_.resize(starts.back());
  scales_.resize(starts.back());
  parallel_for(count, [&](std::size_t i) {
    auto& guess = thread_workspace<Eigen::VectorXcd>();
    combine(history.tracks[i].background, ahead, guess);
    flow_(points_of(i)) = guess;
    scales_(points_of(i)) =
        1 / (suspension.materials[i].perimeter * std::sqrt(double(count * guess.size())));
  });
  sweep_with_forcing(setting, residual_bound(setting, history.flow_gradient));
  double gradient = 0;
  for (std::size_t i = 0; i < count; ++i)
    gradient += gradient_over(frozen_[i], induced_(points_of(i))) / double(count);
  // Rigid bodies have no scale of their own, in a flow that is uniform or has only just begun.
  if (relaxing == 0) gradient += 1e-3 * (induced_ * scales_).matrix().norm();
  if (duration > 0) gradient = std::max(history.flow_gradient, relaxing > 0 ? 0 : 1e-2 * gradient);
  const double bound = residual_bound(setting, gradient);
  correct(setting, bound);
  while (contacts_.revise(motions_in(flow_), bound * suspension.finest_spacing(1))) {
    loads_.set_contacts(contacts_.closed());
    sweep_with_forcing(setting, bound);
    correct(setting, bound);
  }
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
    if (needs_empty_flow) imposed_[i] += induced_(points_of(i));
    outcomes[i].background = flow_(points_of(i));
    outcomes[i].gaps = gaps[i];
  }
}

void CoupledStep::finish(const Setting& setting, std::size_t particle, double bound) {
  const Suspension& suspension = setting.suspension;
  const Material& material = suspension.materials[particle];
  Outcome& outcome = outcomes[particle];
  blocks_[particle]->respond(span_of(outcome.background), true, bound, layers_[particle],
                             &outcome.response);
  loads_.add_layer(particle, layers_[particle]);
  outcome.widest_spacing = loads_.widest_spacing(particle);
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
    outcome.wrinkling = suspension.mechanics_of(particle).wrinkling(outcome.response.axial_force,
                                                                    material, suspension.viscosity);
  if (!std::isfinite(outcome.angle.sum() + std::norm(outcome.center)))
    throw StepFailure(fmt::format("the flow at {} is not finite", suspension.name_of(particle)));
}

void CoupledStep::solve(const Setting& setting, const History& history, double duration) {
  const InPhase phase(Phase::operators);
  const std::size_t count = history.tracks.size();
  outcomes.resize(count);
  blocks_.resize(count);
  frozen_.resize(count);
  frozen_turns_.resize(count);
  layers_.resize(count);
  sweeps = 0;
  time_ = std::min(history.times[0] + duration,
                   std::nextafter(setting.suspension.next_corner(history.times[0]), 0));
  driving_ = setting.suspension.driving_at(time_);
  relaxing = relaxing_rate(setting.suspension);
  // Its integral over time grows only by this share of the contract's strain for each e-fold.
  constexpr double resting_share = 0.1;
  resting_rate = std::min(
      relaxing, resting_share * std::max(1.0, history.strain) / std::abs(history.times[0]));
  noise_rate_ = std::min(resting_rate, setting.least_strain / duration);
  if (count > 0) freeze(setting, history, duration);
  loads_.exert(setting.suspension, setting.accuracy, frozen_, time_);
  if (count > 0) find_contacts(setting, history);
  setting.suspension.imposed_flow_into(time_, frozen_, imposed_);
  if (count != 1 || !setting.suspension.domain().is_free()) {
    couple(setting, history, duration);
  } else {
    readings.setZero(4);
    outcomes[0].background = imposed_[0];
  }
  loads_.choose(contacts_.strengths, true);
  driving_.forces = loads_.net_forces();
  const double bound = residual_bound(setting, history.flow_gradient);
  parallel_for(count, [&](std::size_t i) { finish(setting, i, bound); });
}

}  // namespace mlarm
