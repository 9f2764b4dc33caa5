#include "space/stepping/stepper.hpp"

#include "marching/step_choice.hpp"
#include "space/stepping/degree_choice.hpp"
#include "space/stepping/sliding.hpp"
#include "support/error.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

/// A step that has been solved. One of no length gives the velocities at the newest time.
struct Stepper::Attempt {
  double end = 0;
  double strain = 0;  ///< that it adds
  std::vector<Eigen::VectorXd> unknowns = {};
  std::vector<Motion> motions = {};
  std::vector<double> gaps = {};  ///< each particle's thinnest film, in its own units
  std::vector<DegreeVerdict> degrees = {};
  Doubts doubts = {};
};

Stepper::Stepper(const Problem& problem, const Settings& settings, const Accuracy& accuracy,
                 const std::vector<Index>& degrees)
    : problem_(&problem), settings_(settings), accuracy_(accuracy) {
  for (std::size_t i = 0; i < degrees.size(); ++i)
    history.tracks.emplace_back(Body(problem.particles[i], problem.viscosity, degrees[i]), 1);
  if (const auto lack = lack_of_memory()) throw KeyError("time.tolerance", *lack);
}

std::optional<std::string> Stepper::lack_of_memory() const {
  static const double limit = memory_limit();
  double bytes = 0;
  for (const Track& track : history.tracks) bytes += memory_for(*track.body, accuracy_.layers);
  if (bytes < limit) return {};
  return fmt::format("degree {} would take {} of memory, but there are only {}",
                     std::ranges::max(degrees()), size_text(bytes), size_text(limit));
}

std::vector<Index> Stepper::degrees() const {
  std::vector<Index> all;
  for (const Track& track : history.tracks) all.push_back(track.body->degree);
  return all;
}

void Stepper::start() {
  if (!history.times.empty()) return;
  history.times = {0};
  try {
    restart();
  } catch (...) {
    history.times.clear();
    throw;
  }
}

void Stepper::set_degree(std::size_t i, Index degree) {
  if (degree == history.tracks[i].body->degree) return;
  history.tracks[i].change_to(Body(problem_->particles[i], problem_->viscosity, degree));
  history.tracks[i].settling = history.order + 2;
  if (const auto lack = lack_of_memory()) throw RunFailure(time(), *lack);
}

/// The past is replaced by one time just before the present, which gives the present velocity.
void Stepper::restart() {
  const double now = time();
  Attempt moment;
  try {
    do moment = attempt(now);
    while (raise_degrees(moment));
  } catch (const StepFailure& failure) {
    throw RunFailure(now, failure.what());
  }
  double rate = problem_->driving_rate();
  for (const Track& track : history.tracks)
    rate = std::max(rate, 1e-3 * track.body->relaxation_rate());
  for (const Motion& motion : moment.motions) rate = std::max(rate, size_from(motion.velocity, 1));
  if (rate == 0) rate = 1 / settings_.end;                          // nothing will move
  history.next_step = 0.1 * std::sqrt(accuracy_.tolerance) / rate;  // its error is the square
  const double before = std::min(now - 1e-2 * history.next_step, now * (1 - 1e-14));
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    Motion earlier = moment.motions[i];
    earlier.shape -= (now - before) * earlier.label_velocity;
    history.tracks[i].push(earlier, moment.unknowns[i], 1);
    history.tracks[i].push(moment.motions[i], moment.unknowns[i], 2);
  }
  history.times = {now, before};
  history.strains[1] = history.strains[0];
  history.order = history.last_order = 1;
  history.steps_at_order = 0;
}

/// Steps end at the corners of the signals, and follow their waves.
double Stepper::step_end() const {
  double longest = std::min(history.next_step, settings_.longest_step.value_or(infinity));
  double corner = infinity;
  for (const Signal* signal : problem_->signals()) {
    corner = std::min(corner, signal->next_corner(time()));
    if (signal->amplitude != 0) longest = std::min(longest, signal->period / 12);
  }
  const double left = corner - time();
  return left <= longest ? corner : time() + std::min(longest, left / 2);
}

StepPoint Stepper::point_of(std::size_t i, double end, const StepWeights& weights) const {
  const Track& track = history.tracks[i];
  const Body& body = *track.body;
  // A step that ends at a jump is driven by the values before it.
  const double driven = end > time() ? std::nextafter(end, 0.0) : end;
  const std::optional<Pull>& pull = problem_->particles[i].pull;
  StepPoint point{track.shape(weights.ahead),
                  track.shape(weights.of_past),
                  weights.of_rate,
                  problem_->flow.gradient_at(driven),
                  problem_->gravity,
                  pull ? pull->force.at(driven) : 0,
                  {},
                  0,
                  {track.polar_order, accuracy_.plain_sum, accuracy_.layers}};
  if (body.kind() == Kind::rigid) point.predicted = body.settled(point.predicted);
  if (slides(body.kind())) choose_sliding(body, track.velocity(weights.of_past), point);
  return point;
}

/// With a polar rule that is fine enough. A thin or a slender particle needs a finer one.
std::unique_ptr<Equations> Stepper::integrated(std::size_t i, StepPoint point, Doubts& doubts) {
  constexpr double hopeless = 0.05;  // where the surface has passed through itself, the error is 2
  Track& track = history.tracks[i];
  for (Index& order = point.quadrature.order;;
       order = std::min(order + 2 * (1 + order / 10), PolarRule::most_order)) {
    std::unique_ptr<Equations> equations = Equations::of(*track.body, point);
    const double error = equations->quadrature_error();
    const bool is_last = order == PolarRule::most_order || order > 2 * track.polar_order + 40;
    if (!(error < (is_last ? hopeless : infinity)))
      throw StepFailure(fmt::format("{} touches itself", problem_->name_of(i)));
    if (error > accuracy_.own_quadrature && order < PolarRule::most_order) continue;
    if (error > accuracy_.own_quadrature) doubts.too_thin = i;
    const bool has_margin = error < accuracy_.own_quadrature / 4 && order - 2 >= track.body->degree;
    track.polar_order = has_margin && order == track.polar_order ? order - 2 : order;
    return equations;
  }
}

std::vector<Film> Stepper::uncrossed_films(const std::vector<Series>& shapes) const {
  std::vector<const Body*> bodies;
  for (const Track& track : history.tracks) bodies.push_back(track.body.get());
  std::vector<Film> films = films_between(bodies, shapes);
  for (const Film& film : films) {
    if (!(film.gap() > 0))
      throw StepFailure(fmt::format("{} would cross {}", problem_->name_of(film.first),
                                    problem_->name_of(film.second)));
  }
  return films;
}

Stepper::Attempt Stepper::attempt(double end) {
  const std::size_t count = history.tracks.size();
  const double duration = end - time();
  const StepWeights weights(history.times, history.order, duration);
  const double rate = problem_->strain_rate(time() + duration / 2);
  Attempt result{end, duration * rate};
  std::vector<StepPoint> points;
  std::vector<Series> shapes;
  for (std::size_t i = 0; i < count; ++i)
    shapes.push_back(points.emplace_back(point_of(i, end, weights)).predicted);
  const std::vector<Film> films = uncrossed_films(shapes);
  std::vector<std::unique_ptr<Equations>> equations(count);
  for (std::size_t i = 0; i < count; ++i)
    equations[i] = integrated(i, std::move(points[i]), result.doubts);
  result.unknowns.resize(count);
  // Forces are less smooth than shapes, and a polynomial of high order would magnify their noise.
  const Weights guess = polynomial_weights(history.times, std::min<Index>(history.order, 3), end);
  double speed = rate;
  double stiffest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    combine(history.tracks[i].unknowns, duration > 0 ? guess : weights.ahead, result.unknowns[i]);
    equations[i]->aim_at_prediction(result.unknowns[i]);
    speed = std::max(speed, size_from(history.tracks[i].velocity(Weights::Ones(1)), 1));
    stiffest = std::max(stiffest, history.tracks[i].body->relaxation_rate());
  }
  std::vector<Contact> contacts;
  double thinnest = infinity;
  for (const Film& film : films) {
    const double radius = history.tracks[film.first].body->radius;
    const double gap = accuracy_.contact_gap * radius;
    thinnest = std::min(thinnest, film.gap() / radius);
    if (film.gap() < 2 * gap)
      contacts.emplace_back(film, *equations[film.first], *equations[film.second], gap,
                            problem_->driving_rate());
  }
  CoupledStep step(std::move(equations), std::move(contacts));
  const double share = accuracy_.residual * std::min(accuracy_.error_per_strain, 0.05 * thinnest);
  // At rest the velocities cannot be found better than their rounding.
  const double least_speed = duration > 0 ? std::min(1e-2 / duration, 1e-3 * stiffest) : 0;
  const bool is_solved =
      step.solve(result.unknowns, share * std::max(speed, least_speed) + 1e-12 * stiffest,
                 duration > 0 ? 0 : share, history.tracks, history.age);
  history.iterations += step.iterations();
  if (!is_solved) throw StepFailure("the equations of a step cannot be solved");
  result.doubts.has_contact = step.has_contact();
  for (std::size_t i = 0; i < count; ++i)
    shapes[i] = result.motions.emplace_back(step.equations(i).motion(result.unknowns[i])).shape;
  result.gaps.assign(count, infinity);
  for (const Film& film : films.empty() ? films : uncrossed_films(shapes)) {
    for (const std::size_t i : {film.first, film.second})
      result.gaps[i] = std::min(result.gaps[i], film.gap() / history.tracks[i].body->radius);
  }
  return result;
}

double Stepper::allowed_error(std::size_t i, const Attempt& attempt) const {
  // The errors of short steps, as a membrane relaxes, fade with the motion that they belong to.
  constexpr double least_strain = 0.04;
  const double change = (attempt.end - time()) * size_from(attempt.motions[i].label_velocity, 1);
  // A film's resistance goes as one over its thickness, which must so be right to a hundredth.
  return std::min(accuracy_.error_per_strain * std::max({attempt.strain, change, least_strain}),
                  0.01 * attempt.gaps[i]);
}

double Stepper::error_ratio(const Attempt& attempt, std::int64_t order) const {
  const Weights weights = polynomial_weights(history.times, order + 1, attempt.end);
  const double share = (attempt.end - time()) / (attempt.end - history.times[order]);
  double worst = 0;
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    const Body& body = *history.tracks[i].body;
    const Series& shape = attempt.motions[i].shape;
    const Series miss = shape - history.tracks[i].shape(weights);
    // Where the labels of a drop or a vesicle lie is no part of its error.
    const double error = slides(body.kind())
                             ? normal_tail(Samples(shape, Grid::plain(body.degree)), miss, 0) / 2
                             : miss.norm() / one_in_series;
    const double ratio = share * error / allowed_error(i, attempt);
    // A new degree moves the surface by about its tail. That is no error of the step, and shorter
    // steps would only follow the jolt more closely.
    const double jolt = history.tracks[i].settling > 0
                            ? std::min(0.1 * accuracy_.shape_tail, 0.01 * attempt.gaps[i])
                            : 0;
    worst =
        std::max({worst, std::min(ratio, 1.0), share * error / (allowed_error(i, attempt) + jolt)});
  }
  return worst;
}

bool Stepper::raise_degrees(Attempt& attempt) {
  if (!accuracy_.raises_degrees) return false;
  bool has_raised = false;
  const double rate = std::max(problem_->strain_rate(attempt.end), 0.1 * problem_->driving_rate());
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    const Body& body = *history.tracks[i].body;
    const double tail =
        attempt.degrees
            .emplace_back(judge_degree(body, attempt.motions[i], attempt.unknowns[i], accuracy_,
                                       history.strains[0], rate, attempt.gaps[i]))
            .tail;
    if (tail <= 1) continue;
    if (body.degree < accuracy_.highest_degree) {
      set_degree(i, raised_degree(body.degree, tail, accuracy_));
      has_raised = true;
    } else {
      attempt.doubts.lacks_degrees = i;
    }
  }
  return has_raised;
}

void Stepper::accept(const Attempt& attempt) {
  history.times.insert(history.times.begin(), attempt.end);
  history.times.resize(std::min<std::size_t>(history.times.size(), highest_order + 2));
  history.strains = {history.strains[0] + attempt.strain, history.strains[0]};
  ++history.steps;
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    Track& track = history.tracks[i];
    track.push(attempt.motions[i], attempt.unknowns[i], std::ssize(history.times));
    track.settling = std::max<std::int64_t>(0, track.settling - 1);
    if (accuracy_.raises_degrees) track.lower_tail = attempt.degrees[i].lower_tail;
  }
}

Doubts Stepper::step() {
  constexpr int most_tries = 30;
  start();
  const auto jumps = [&](const Signal* signal) { return signal->jumps_at(time()); };
  if (time() > 0 && std::ranges::any_of(problem_->signals(), jumps)) restart();
  std::string cause = "the steps have become too short";
  for (int tries = 0; tries < most_tries && step_end() > time() * (1 + 1e-13); ++tries) {
    const double end = step_end();
    const double duration = end - time();
    try {
      Attempt tried = attempt(end);
      const StepVerdict verdict =
          judge_step({duration, history.order, history.steps_at_order, std::ssize(history.times),
                      highest_order},
                     [&](std::int64_t order) { return error_ratio(tried, order); });
      if (verdict.accepted && raise_degrees(tried)) continue;
      if (verdict.accepted) history.last_order = history.order;
      history.steps_at_order = verdict.order == history.order ? history.steps_at_order + 1 : 0;
      history.order = verdict.order;
      history.next_step = verdict.next_step;
      if (!verdict.accepted) continue;
      accept(tried);
      return tried.doubts;
    } catch (const StepFailure& failure) {
      cause = failure.what();
      history.next_step = duration / 3;
    }
  }
  throw RunFailure(time(), cause);
}

Weights Stepper::weights_at(double time) const {
  return history.times.empty() ? Weights::Ones(1).eval()
                               : polynomial_weights(history.times, history.last_order + 1, time);
}

Series Stepper::shape_at(std::size_t i, double time) const {
  return history.tracks[i].shape(weights_at(time));
}

std::vector<Snapshot> Stepper::at(double time) const {
  const Weights weights = weights_at(time);
  std::vector<Snapshot> snapshots;
  for (const Track& track : history.tracks) {
    const double radius = track.body->radius;
    snapshots.push_back({radius * track.body->settled(track.shape(weights)),
                         radius * track.velocity(weights),
                         problem_->viscosity * track.pressure(weights)});
  }
  return snapshots;
}

double Stepper::strain_at(double time) const {
  if (history.times.empty()) return 0;
  return std::lerp(history.strains[1], history.strains[0],
                   (time - history.times[1]) / (history.times[0] - history.times[1]));
}

}  // namespace mlarm::space
