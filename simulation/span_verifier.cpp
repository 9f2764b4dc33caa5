#include "simulation/span_verifier.hpp"

#include "geometry/curve_distance.hpp"
#include "problem/fine_shapes.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// A run without error control has promised nothing. It is held to what its schemes reach when they
/// resolve the flow.
double usual_error(bool crowd) { return crowd ? 6e-3 : 3e-3; }

Problem with_chosen_wall_points(Problem problem) {
  problem.flow.wall_points = 0;
  return problem;
}

}  // namespace

SpanVerifier::SpanVerifier(const PlaneEngine& engine)
    : engine_(engine),
      is_controlled_(engine.simulation().scheme() == Scheme::error_control),
      tolerance_(engine.settings().tolerance.value_or(
          usual_error(is_crowd(engine.problem().particle_count())))),
      accuracy_(std::min(tolerance_, 1e-3) / 10, engine.problem()),
      problem_(with_chosen_wall_points(engine.problem())),
      suspension_(suspension_of(problem_, {.tolerance = accuracy_.tolerance})),
      stepper_(suspension_, problem_.flow,
               {.accuracy = accuracy_, .cuda = engine.settings().cuda}) {}

void SpanVerifier::begin_span() {
  second_.emplace();
  second_->time = span_start_ = engine_.time();
  if (engine_.time() == 0) {
    second_->shapes = fine_shapes(problem_.vesicles, accuracy_.tolerance);
    for (const Particle& each : problem_.particles) second_->shapes.push_back(each.shape);
  } else {
    const std::vector<Curve>& shapes = engine_.state().shapes;
    second_->shapes = parallel_map(shapes.size(), [&](std::size_t i) {
      return resample_by_arclength(shapes[i], std::min<Index>(4 * shapes[i].size(), 2048));
    });
  }
  second_->tracers = engine_.state().tracers;
  shifts_ = engine_.now().shifts;
  visits_ = engine_.state().history.visits;
  earlier_strain_ = 0;
  compared_strain_.reset();
  ++spans_;
}

void SpanVerifier::before_step(RunLoop& /*loop*/, double /*duration*/) {
  if (!second_ && engine_.time() >= next_start_ && has_anything()) begin_span();
}

void SpanVerifier::go_to(double time) {
  if (second_->history.empty()) stepper_.begin(*second_);
  while (second_->history.times[0] < time) stepper_.extend(*second_);
  stepper_.show(time, *second_);
}

void SpanVerifier::compare(double strain) {
  compared_strain_ = strain;
  const std::vector<double> distances = parallel_map(second_->shapes.size(), [&](std::size_t i) {
    return curve_distance(engine_.state().shapes[i], second_->shapes[i]) /
           suspension_.materials[i].perimeter;
  });
  Span span{span_start_, engine_.time(), strain,
            accuracy_.size_of(ScalarField::Map(distances.data(), std::ssize(distances)))};
  if (second_->tracers.size() > 0)
    span.distance =
        std::max(span.distance, tracer_distance(suspension_, accuracy_, engine_.time(),
                                                second_->tracers, engine_.state().tracers));
  if (!worst_ || span.distance / allowed(span) > worst_->distance / allowed(*worst_)) worst_ = span;
}

void SpanVerifier::follow(double duration) {
  // A crowd is chaotic, so that even converged runs part after a few units of strain.
  // So do runs whose membranes wrinkle, once the wrinkles have grown many times over.
  constexpr double span_wrinkling = 4;
  const bool is_promised = is_controlled_ && spans_ == 1;
  const double span_strain = is_promised ? accuracy_.promised_strain : accuracy_.crowd ? 1 : 4;
  const double most_spans = accuracy_.crowd ? 4 : 20;
  constexpr double strain_between_comparisons = 0.25;
  if (engine_.now().shifts != shifts_) {  // recycling has moved a vesicle, just before this step
    go_to(std::max(second_->time, engine_.time() - duration));
    const std::vector<Visit>& visits = engine_.state().history.visits;
    visits_.resize(visits.size());
    for (std::size_t i = 0; i < shifts_.size(); ++i) {
      const double turn = visits.empty() ? 0 : visits[i].turned - visits_[i].turned;
      second_->shapes[i] =
          RigidMove{shifts_[i] - engine_.now().shifts[i], turn}.of(second_->shapes[i]);
    }
    shifts_ = engine_.now().shifts;
    visits_ = visits;
    second_->tracers.resize(0);  // some have been moved too
    earlier_strain_ += std::exchange(second_->history, {}).strain;
  }
  go_to(engine_.time());
  const History& history = second_->history;
  const double strain = earlier_strain_ + history.strain_at(engine_.time());
  const double end = engine_.settings().end;
  const bool has_wrinkled = !is_promised && history.wrinkling > span_wrinkling;
  const bool is_over =
      strain >= span_strain || has_wrinkled || engine_.time() >= end * (1 - time_rounding);
  const bool is_early = !compared_strain_ && engine_.time() > span_start_ + end / 20;
  const bool is_due = strain >= compared_strain_.value_or(0) + strain_between_comparisons;
  if (!is_controlled_ && !is_over && !is_early && !is_due) return;  // fixed steps are many
  compare(strain);
  const bool has_failed = worst_->distance > allowed(*worst_);  // nothing can change that verdict
  if (!is_over && !has_failed) return;
  next_start_ = has_failed ? std::numeric_limits<double>::infinity()
                           : span_start_ + (has_wrinkled ? 0 : end / most_spans);
  second_.reset();
}

void SpanVerifier::after_step(RunLoop& /*loop*/, double duration) {
  if (!second_) return;
  try {
    follow(duration);
  } catch (const std::exception& failure) {  // it also needs more memory than the run
    if (failure_.empty()) failure_ = fmt::format("at t = {:g}, {}", second_->time, failure.what());
    second_.reset();
    next_start_ = engine_.time() + engine_.settings().end / 4;
  }
}

bool SpanVerifier::holds() const {
  return !has_anything() || (worst_ && worst_->distance <= allowed(*worst_) && failure_.empty());
}

std::string SpanVerifier::report(bool run_is_complete) const {
  const std::string failed = fmt::format("the second run could not go on: {}", failure_);
  if (!has_anything()) return "verify: holds, since there is no particle to compare";
  if (!worst_ && failure_.empty())
    return "verify: fails to check anything, since no step was taken";
  if (!worst_) return "verify: fails, because " + failed;
  if (holds() && !run_is_complete) return "verify: fails, because the run did not reach its end";
  return fmt::format(
      "verify: {}. In {} span{} run again at a tolerance of {:g}, the membranes were at worst "
      "{:.2g} "
      "perimeters apart{}, where {:.2g} is allowed (from t = {:.3g} to {:.3g}, a strain of "
      "{:.2g}){}",
      holds() ? "holds" : "fails", spans_, spans_ == 1 ? "" : "s", accuracy_.tolerance,
      worst_->distance, accuracy_.crowd ? " (rms)" : "", allowed(*worst_), worst_->start,
      worst_->end, worst_->strain,
      !failure_.empty() ? "; " + failed
      : holds()         ? ""
      : is_controlled_  ? ". Leave out any given points, or tighten time.tolerance"
                        : ". Leave out time.step and the points");
}

std::unique_ptr<Verification> PlaneEngine::new_verification() const {
  return std::make_unique<SpanVerifier>(*this);
}

}  // namespace mlarm
