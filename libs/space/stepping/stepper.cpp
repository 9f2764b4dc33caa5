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

/// A step that ends at a jump is driven by the values before it.
double driving_time(double start, double end) { return end > start ? just_before(end) : end; }

Drive drive_of(const Problem& problem, double time) {
  if (!problem.domain.is_channel()) return {problem.flow.stream_at(time)};
  return {Vector::Zero(), problem.poiseuille_factor() * problem.flow.rate.at(time),
          !problem.flow.has_pressure_drop};
}

std::string crossing_text(const Problem& problem, const Film& film) {
  return fmt::format("{} would cross {}", problem.name_of(film.first),
                     film.second == Film::wall   ? "the wall"
                     : film.second == film.first ? "its own image"
                                                 : problem.name_of(film.second));
}

}  // namespace

/// A step that has been solved. One of no length gives the velocities at the newest time.
struct Stepper::Attempt {
  double end = 0;
  double strain = 0;  ///< that it adds
  std::vector<Eigen::VectorXd> unknowns = {};
  std::vector<Motion> motions = {};
  std::vector<Gaps> gaps = {};
  Doubts doubts = {};
};

Stepper::Stepper(const Problem& problem, const Settings& settings, const Accuracy& accuracy,
                 const std::vector<Index>& degrees)
    : problem_(&problem),
      settings_(settings),
      accuracy_(accuracy),
      film_rule_{{}, accuracy.contact_gap, accuracy.cushion, accuracy.is_crowd},
      driving_rate_(problem.driving_rate()),
      sinking_rate_(problem.sinking_strain_rate()) {
  for (std::size_t i = 0; i < degrees.size(); ++i) {
    const Body& body =
        *history.tracks.emplace_back(Body(problem.particles[i], problem.viscosity, degrees[i]), 1)
             .body;
    film_rule_.members.push_back({body.radius, body.kind() == Kind::rigid});
  }
  if (const auto lack = lack_of_memory()) throw KeyError("time.tolerance", *lack);
}

std::optional<std::string> Stepper::lack_of_memory(double of_wall) const {
  static const double limit = memory_limit();
  double bytes = of_wall;
  for (const Track& track : history.tracks) bytes += memory_for(*track.body, accuracy_);
  if (bytes < limit) return {};
  return fmt::format("{} would take {} of memory, but there are only {}",
                     2 * of_wall > bytes
                         ? fmt::format("a wall with points {:.2g} apart", history.wall_spacing)
                         : fmt::format("degree {}", std::ranges::max(degrees())),
                     size_text(bytes), size_text(limit));
}

std::vector<Index> Stepper::degrees() const {
  std::vector<Index> all;
  for (const Track& track : history.tracks) all.push_back(track.body->degree);
  return all;
}

double Stepper::strain_rate(double time) const {
  double sum = 0;
  const bool is_uniform = !problem_->domain.is_channel();
  for (std::size_t i = 0; i < history.tracks.size() && !is_uniform; ++i) {
    const double radius = history.tracks[i].body->radius;
    sum += problem_->gradient_met(
               radius / one_in_series * history.tracks[i].shapes.col(0).head<3>(), radius) /
           double(history.tracks.size());
  }
  if (is_uniform) sum = problem_->gradient_met(Vector::Zero(), 0);
  return std::abs(problem_->flow.rate.at(time)) * sum + sinking_rate_;
}

double Stepper::time_since_jump() const {
  double last = 0;
  for (const Signal* signal : problem_->signals()) {
    const std::vector<double>& times = signal->times;  // in order, with each jump twice
    for (std::size_t k = 1; k < times.size() && times[k] < time(); ++k) {
      if (times[k] == times[k - 1]) last = std::max(last, times[k]);
    }
  }
  return time() - last;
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
  double rate = driving_rate_;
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
  const double driven = driving_time(time(), end);
  const std::optional<Pull>& pull = problem_->particles[i].pull;
  StepPoint point{track.shape(weights.ahead),
                  track.shape(weights.of_past),
                  weights.of_rate,
                  problem_->flow.gradient_at(driven),
                  problem_->gravity,
                  pull ? pull->force.at(driven) : 0,
                  {},
                  0,
                  {track.polar_order, accuracy_.plain_sum, accuracy_.layers},
                  accuracy_.seepage};
  if (body.kind() == Kind::rigid) point.predicted = body.settled(point.predicted);
  if (slides(body.kind())) choose_sliding(body, track.velocity(weights.of_past), point);
  return point;
}

/// With a polar rule that is fine enough. A thin or a slender particle needs a finer one.
std::unique_ptr<Equations> Stepper::integrated(std::size_t i, StepPoint point, bool& is_too_thin) {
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
    is_too_thin = error > accuracy_.own_quadrature;
    const bool has_margin = error < accuracy_.own_quadrature / 4 && order - 2 >= track.body->degree;
    track.polar_order = has_margin && order == track.polar_order ? order - 2 : order;
    return equations;
  }
}

/// A prediction may overlap by a cushion, which then pushes it back.
Films Stepper::uncrossed_films(const std::vector<Series>& shapes, double time,
                               bool are_final) const {
  Films films = find_films(shapes, problem_->domain_at(time), film_rule_, !are_final);
  for (const Film& film : films.places) {
    if (!(film.gap > (are_final ? 0 : -film_rule_.cushion_of(film.first, film.second))))
      throw StepFailure(crossing_text(*problem_, film));
  }
  return films;
}

std::optional<std::string> Stepper::crossing_of(const std::vector<Snapshot>& snapshots,
                                                double time) const {
  std::vector<Series> shapes;
  shapes.reserve(snapshots.size());
  for (const Snapshot& each : snapshots) shapes.push_back(each.shape);
  for (const Film& film : find_films(shapes, problem_->domain_at(time), film_rule_, false).places) {
    if (!(film.gap > 0)) return crossing_text(*problem_, film);
  }
  return {};
}

Surroundings Stepper::surroundings_of(const std::vector<Series>& shapes, double time) {
  Surroundings around{problem_->domain_at(time), 0, history.wall};
  for (const auto& member : film_rule_.members) around.unit = std::max(around.unit, member.radius);
  if (settings_.cuda) around.launcher = gpu_launcher();
  if (!around.domain.is_channel() || shapes.empty()) return around;
  const double wanted = wall_spacing_for(around.domain, shapes, accuracy_.plain_sum);
  if (history.wall_spacing > wanted || history.wall_spacing < wanted / 2) {
    history.wall_spacing = wanted / 1.15;  // so that it serves for a while
    around.wall = history.wall = nullptr;
  }
  if (around.wall) return around;
  const double bytes =
      ChannelWall::memory_for(around.domain, history.wall_spacing, accuracy_.plain_sum);
  if (const auto lack = lack_of_memory(bytes)) {
    if (history.steps == 0) throw KeyError("flow", *lack);
    throw RunFailure(time, *lack);
  }
  around.resolve_wall(history.wall_spacing, accuracy_.plain_sum);
  history.wall = around.wall;
  return around;
}

Stepper::Attempt Stepper::attempt(double end) {
  const std::size_t count = history.tracks.size();
  const double duration = end - time();
  const StepWeights weights(history.times, history.order, duration);
  const double rate = strain_rate(time() + duration / 2);
  Attempt result{end, duration * rate};
  std::vector<StepPoint> points(count);
  std::vector<Series> shapes(count);  // in the problem's units
  for_each_particle(count, [&](std::size_t i) {
    points[i] = point_of(i, end, weights);
    shapes[i] = history.tracks[i].body->radius * points[i].predicted;
  });
  const Films films = uncrossed_films(shapes, end, false);
  const Surroundings surroundings = surroundings_of(shapes, end);
  // Forces are less smooth than shapes, and a polynomial of high order would magnify their noise.
  const Weights guess = polynomial_weights(history.times, std::min<Index>(history.order, 3), end);
  std::vector<std::unique_ptr<Equations>> equations(count);
  Eigen::ArrayX<bool> are_too_thin(count);
  result.unknowns.resize(count);
  for_each_particle(count, [&](std::size_t i) {
    // A thin film leaves little of a surface's own flow, which must so be right in all its waves.
    if (Index& order = points[i].quadrature.order; films.gaps[i].bare < 0.15)
      order = std::clamp<Index>((3 * degree(i) / 2) | 1, order, PolarRule::most_order);
    equations[i] = integrated(i, std::move(points[i]), are_too_thin[Index(i)]);
    combine(history.tracks[i].unknowns, duration > 0 ? guess : weights.ahead, result.unknowns[i]);
    equations[i]->aim_at_prediction(result.unknowns[i]);
  });
  double speed = rate;
  double stiffest = 0;
  double thinnest = infinity;
  for (std::size_t i = 0; i < count; ++i) {
    if (are_too_thin[Index(i)]) result.doubts.too_thin = i;
    speed = std::max(speed, size_from(history.tracks[i].velocity(Weights::Ones(1)), 1));
    stiffest = std::max(stiffest, history.tracks[i].body->relaxation_rate());
    thinnest = std::min(thinnest, films.gaps[i].bare);
  }
  Contacts contacts(films.places, film_rule_, equations, driving_rate_);
  CoupledStep step(std::move(equations), std::move(contacts), surroundings,
                   drive_of(*problem_, driving_time(time(), end)));
  const double share = accuracy_.residual * std::min(accuracy_.error_per_strain, 0.05 * thinnest);
  // At rest the velocities cannot be found better than their rounding.
  const double least_speed = duration > 0 ? std::min(1e-2 / duration, 1e-3 * stiffest) : 0;
  const double tolerance = (share * std::max(speed, least_speed) + 1e-12 * stiffest) *
                           (accuracy_.is_crowd ? std::sqrt(double(count)) : 1);
  const bool is_solved =
      step.solve(result.unknowns, tolerance, duration > 0 ? 0 : share, history.tracks, history.age);
  history.iterations += step.iterations();
  if (!is_solved) throw StepFailure("the equations of a step cannot be solved");
  result.motions = step.motions(result.unknowns);
  // Among many, a few rigid bodies that touch hardly change the root mean square.
  result.doubts.has_contact = step.contacts().held_apart() > (accuracy_.is_crowd ? count / 10 : 0);
  for (std::size_t i = 0; i < count; ++i)
    shapes[i] = history.tracks[i].body->radius * result.motions[i].shape;
  result.gaps = uncrossed_films(shapes, end, true).gaps;
  return result;
}

double Stepper::allowed_error(std::size_t i, const Attempt& attempt) const {
  // The errors of short steps, as a membrane relaxes, fade with the motion that they belong to.
  constexpr double least_strain = 0.04;
  const double change = (attempt.end - time()) * size_from(attempt.motions[i].label_velocity, 1);
  // A film's resistance goes as one over its thickness, which must so be right to a hundredth.
  return std::min(accuracy_.error_per_strain * std::max({attempt.strain, change, least_strain}),
                  0.01 * attempt.gaps[i].bare);
}

double Stepper::error_ratio(const Attempt& attempt, std::int64_t order) const {
  const Weights weights = polynomial_weights(history.times, order + 1, attempt.end);
  const double share = (attempt.end - time()) / (attempt.end - history.times[order]);
  Eigen::ArrayXd ratios(history.tracks.size());
  for_each_particle(ratios.size(), [&](std::size_t i) {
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
                            ? std::min(0.1 * accuracy_.shape_tail, 0.01 * attempt.gaps[i].bare)
                            : 0;
    ratios[Index(i)] =
        std::max(std::min(ratio, 1.0), share * error / (allowed_error(i, attempt) + jolt));
  });
  if (ratios.size() == 0) return 0;
  return accuracy_.is_crowd ? std::sqrt(ratios.square().mean()) : ratios.maxCoeff();
}

bool Stepper::raise_degrees(Attempt& attempt) {
  if (!accuracy_.raises_degrees) return false;
  bool has_raised = false;
  double rate = std::max(strain_rate(attempt.end), 0.1 * driving_rate_);
  // A surface that relaxes stirs the fluid about a rigid body too.
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    if (history.tracks[i].body->kind() != Kind::rigid)
      rate = std::max(rate, size_from(attempt.motions[i].velocity, 1));
  }
  Accuracy accuracy = accuracy_;
  accuracy.shape_tail *= tail_room;
  const std::vector<DegreeVerdict> verdicts =
      parallel_map(history.tracks.size(), [&](std::size_t i) {
        return judge_degree(*history.tracks[i].body, attempt.motions[i], attempt.unknowns[i],
                            accuracy, history.strains[0], rate, attempt.gaps[i]);
      });
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    history.tracks[i].lower_tail = verdicts[i].lower_tail;
    if (verdicts[i].tail <= 1) continue;
    if (degree(i) < accuracy_.highest_degree) {
      set_degree(i, raised_degree(degree(i), verdicts[i].tail, accuracy_));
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
      // In a crowd some particle needs a higher degree at nearly every step, which is then kept.
      if (verdict.accepted && !accuracy_.is_crowd && raise_degrees(tried)) continue;
      if (verdict.accepted) history.last_order = history.order;
      history.steps_at_order = verdict.order == history.order ? history.steps_at_order + 1 : 0;
      history.order = verdict.order;
      history.next_step = verdict.next_step;
      if (!verdict.accepted) continue;
      accept(tried);
      if (accuracy_.is_crowd) raise_degrees(tried);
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

SurfaceState Stepper::state_at(std::size_t i, double time) const {
  const Track& track = history.tracks[i];
  const Body& body = *track.body;
  const Weights weights = weights_at(time);
  const std::optional<Pull>& pull = problem_->particles[i].pull;
  return {problem_->particles[i].material.reduced(body.radius, problem_->viscosity),
          problem_->flow.gradient_at(just_before(time)),
          track.shape(weights),
          track.velocity(weights),
          body.rest,
          pull ? Series(pull->force.at(just_before(time)) * body.pull)
               : Series::Zero(body.rest.rows(), 3)};
}

std::vector<Snapshot> Stepper::at(double time) const {
  const Weights weights = weights_at(time);
  return parallel_map(history.tracks.size(), [&](std::size_t i) {
    const Body& body = *history.tracks[i].body;
    const Motion motion = history.tracks[i].motion(weights);
    return Snapshot{body.radius * body.settled(motion.shape), body.radius * motion.velocity,
                    problem_->viscosity * motion.pressure,
                    problem_->viscosity * std::pow(body.radius, 3) * motion.stresslet,
                    motion.flow_rate};
  });
}

double Stepper::strain_at(double time) const {
  if (history.times.empty()) return 0;
  return std::lerp(history.strains[1], history.strains[0],
                   (time - history.times[1]) / (history.times[0] - history.times[1]));
}

}  // namespace mlarm::space
