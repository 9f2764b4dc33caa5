#include "space/stepping/guarded_run.hpp"

#include "space/stepping/degree_choice.hpp"
#include "space/surface/rotation.hpp"
#include "support/error.hpp"

namespace mlarm::space {
namespace {

Accuracy accuracy_with(const Care& care, Settings settings, const Problem& problem) {
  const double share = std::pow(0.5, care.tries);
  settings.tolerance *= share;
  Accuracy accuracy(settings, problem.is_crowd());
  accuracy.error_per_strain *= share;
  return accuracy;
}

Index rough_degree(Index degree) { return std::max<Index>(3, degree - Accuracy::rough_degrees); }

std::vector<Index> starting_degrees(const Problem& problem, const Accuracy& accuracy) {
  return parallel_map(problem.particles.size(), [&](std::size_t i) {
    return starting_degree(problem.particles[i], accuracy);
  });
}

// Below this, a degree costs little more than the network. And velocities and stresses, which are
// not refined, would suffer.
constexpr Index least_refined_degree = refinement::least_degree + Accuracy::rough_degrees;

Refiner refiner_for(const Problem& problem, const Settings& settings, const Care& care) {
  return !care.is_exact && can_be_refined(problem, settings) ? settings.refiner : nullptr;
}

/// A run does not count on the network to take away more than this factor of an error.
constexpr double trusted_gain = 2.5;

/// Whether a run is likely to do with a lower degree from its start.
bool expects_refinement(const Problem& problem, const Settings& settings, const Care& care,
                        Index degree) {
  // Below this, a red cell soon needs a higher degree than the network knows.
  constexpr double least_tolerance = 2.5e-4;
  const Refiner refiner = refiner_for(problem, settings, care);
  if (!refiner || degree < least_refined_degree || degree > refinement::most_degree ||
      settings.tolerance < least_tolerance)
    return false;
  return refiner(Stepper(problem, settings, Accuracy(settings), {degree}).state_at(0, 0)).is_known;
}

Care first_care(const Problem& problem, const Settings& settings, bool is_exact) {
  const Accuracy accuracy = accuracy_with({}, settings, problem);
  const std::vector<Index> least = starting_degrees(problem, accuracy);
  Care care{0, least, least, 0, is_exact};
  for (std::size_t i = 0; i < least.size(); ++i) {
    care.first[i] = first_degree(problem.particles[i], least[i], accuracy);
    const Index lower = std::max({least[i], care.first[i] - 4, least_refined_degree});
    if (lower < care.first[i] && expects_refinement(problem, settings, care, lower))
      care.first[i] = lower;
  }
  return care;
}

double opening_time(const Problem& problem) {
  double slowest = std::numeric_limits<double>::infinity();
  for (const Particle& particle : problem.particles)
    slowest = std::min(slowest, Body(particle, problem.viscosity, 1).relaxation_rate());
  return 1 / std::max({problem.driving_rate(), slowest / 3, 1e-300});
}

std::vector<Index> rough_degrees(std::vector<Index> degrees) {
  std::ranges::transform(degrees, degrees.begin(), rough_degree);
  return degrees;
}

/// The greatest distance between two surfaces whose labels nearly agree, but for a rotation. Along
/// the mean of the two normals, that is right to the third order of what is left between the
/// labels.
double distance_between(const Series& fine, const Series& rough, const Grid& grid) {
  const Samples a(fine, grid);
  const Samples b(labelled_like(rough, fine), grid);
  const Points normals = (a.normals() + b.normals()).rowwise().normalized();
  return (a.position - b.position).cwiseProduct(normals).rowwise().sum().cwiseAbs().maxCoeff();
}

/// The fine run's error over the distance between the runs, for a lone particle that began as an
/// ellipsoid. Where its series falls fast, the steps err most, and those by less than half of it.
double share_of_error(const Series& shape, const Accuracy& accuracy) {
  const Index degree = degree_of(shape);
  const double fall =
      size_from(shape, degree - 1) / (size_from(shape, degree - 5) + 0.1 * accuracy.bound(0));
  return std::clamp(8 * fall, 0.5, 1.0);
}

}  // namespace

GuardedRun::GuardedRun(const Problem& problem, const Settings& settings, Care its_care)
    : care(its_care.tries > 0 ? std::move(its_care)
                              : first_care(problem, settings, its_care.is_exact)),
      fine(problem, settings, accuracy_with(care, settings, problem), care.first),
      rough(problem, settings, fine.accuracy().roughened(),
            problem.is_crowd() ? std::vector<Index>() : rough_degrees(fine.degrees())),
      gauges(problem.particles.size()),
      tolerance_(settings.tolerance),
      least_degrees_(starting_degrees(problem, accuracy_with({}, settings, problem))),
      opening_(opening_time(problem)),
      is_alone_(gauges.size() == 1 && problem.domain.kind == Domain::unbounded),
      refiner_(refiner_for(problem, settings, care)) {}

void GuardedRun::start() {
  fine.start();
  if (!is_watched()) return;
  for (std::size_t i = 0; i < gauges.size() && rough.history.times.empty(); ++i)
    rough.set_degree(i, rough_degree(fine.degree(i)));
  rough.start();
}

void GuardedRun::follow_with_rough() {
  const auto keep_below = [&] {
    for (std::size_t i = 0; i < gauges.size(); ++i)
      rough.set_degree(i, rough_degree(fine.degree(i)));
  };
  const auto has_followed = [&] {
    constexpr int most_steps =
        12;  // it needs more only if it is caught in a film that it cannot resolve
    try {
      for (int k = 0; k < most_steps && rough.time() < fine.time(); ++k) {
        if (rough.step().has_contact) return false;
      }
    } catch (const RunFailure&) {
      return false;
    }
    return rough.time() >= fine.time();
  };
  keep_below();
  if (!has_followed()) {
    rough.history = fine.history;
    for (std::size_t i = 0; i < gauges.size(); ++i) {
      gauges[i].carried = gauges[i].distance;
      raise_degree(i, 2);
    }
    keep_below();
  }
}

void GuardedRun::raise_degree(std::size_t i, Index rise) {
  const Index degree = fine.degree(i);
  has_lacked_degrees |= degree == fine.accuracy().highest_degree;
  fine.set_degree(i, std::min(degree + rise, fine.accuracy().highest_degree));
}

void GuardedRun::try_refinement(Index degree) {
  // Some of its error is the same in both runs, and does not show in their distance. This share of
  // the refinement was checked on the cases of studies/surface_robustness.py with seed 1.
  constexpr double doubt = 0.15;
  Gauge& gauge = gauges[0];
  if (degree < least_refined_degree || degree > refinement::most_degree) return;
  std::array<Series, 2> surfaces;
  double greatest_height = 0;
  parallel_for(2, [&](std::size_t k) {
    SurfaceState state = (k == 0 ? fine : rough).state_at(0, fine.time());
    for (Series* each : {&state.shape, &state.velocity, &state.rest, &state.pull})
      *each = with_degree(*each, k == 0 ? degree : rough_degree(degree));
    const auto [heights, is_known] = refiner_(state);
    if (is_known) surfaces[k] = refinement::raised(state.shape, heights);
    if (k == 0)
      greatest_height = refinement::grid_for(degree).values(heights).cwiseAbs().maxCoeff();
  });
  if (surfaces[0].size() == 0 || surfaces[1].size() == 0) return;
  const double distance = gauge.carried + doubt * greatest_height +
                          distance_between(surfaces[0], surfaces[1], refinement::grid_for(degree));
  if (!(distance < gauge.distance)) return;
  gauge.distance = distance;
  refined[0] = std::move(surfaces[0]);
}

std::vector<Snapshot> GuardedRun::at(double time) const {
  std::vector<Snapshot> snapshots = fine.at(time);
  if (refined[0].size() + refined[1].size() == 0) return snapshots;
  // What the network adds is small, and so a line between the ends of the step follows it well.
  const Index degree = std::max({degree_of(refined[0]), degree_of(refined[1]), fine.degree(0)});
  const auto shape_at = [&](double when) { return with_degree(fine.shape_at(0, when), degree); };
  const std::vector<double>& ends = fine.history.times;
  Series surface = shape_at(time);
  for (std::size_t k = 0; k < 2; ++k) {
    if (refined[k].size() == 0) continue;
    surface += (time - ends[1 - k]) / (ends[k] - ends[1 - k]) *
               (with_degree(refined[k], degree) - shape_at(ends[k]));
  }
  const Body& body = *fine.history.tracks[0].body;
  snapshots[0].refined = body.radius * body.settled(surface);
  return snapshots;
}

/// An error that has been made stays, so the degree must rise while there is still room for more.
void GuardedRun::choose_degree(std::size_t i, double unrefined_distance) {
  // These are shares of the bound. They were set on the cases of studies/surface_robustness.py with
  // seed 1, so that a run is seldom done again.
  constexpr double alarming = 0.85;
  constexpr double least_growth =
      0.25;  // a higher degree cannot mend an error that has stopped growing
  constexpr double calm = 0.55;
  constexpr std::int64_t steps_between_marks = 2;
  Gauge& gauge = gauges[i];
  const Track& track = fine.history.tracks[i];
  const double now = fine.time();
  const bool is_settled = track.settling == 0;
  if (is_settled && ++gauge.steps_since_mark < steps_between_marks) return;
  const double speed = (gauge.distance - gauge.marked_distance) / (now - gauge.marked_time);
  gauge.marked_time = now;
  gauge.marked_distance = gauge.distance;
  gauge.steps_since_mark = 0;
  if (!is_settled) return;
  // The first errors of a run, or after a jump, often belong to a quick relaxation, and so are not
  // followed for long.
  const double age = fine.time_since_jump();
  const double rate = fine.strain_rate();
  const double ahead = std::min(3 * age, 1 / std::max(rate, 1e-300));
  const double bound = fine.accuracy().bound(fine.history.strains[0] + ahead * rate);
  const double growth = std::max(0.0, speed * ahead) / bound;
  const double expected = gauge.distance / bound + growth;
  // At a lower degree, the rough run would err about in proportion to what it then leaves out.
  const Series shape = track.shape(Weights::Ones(1));
  const auto allows = [&](Index fall) {
    const Index first_left_out = rough.degree(i) + 1;
    const double ratio = size_from(shape, std::max<Index>(2, first_left_out - fall)) /
                         (size_from(shape, first_left_out) + 1e-3 * bound);
    const double gain = fine.degree(i) - fall < least_refined_degree ? 1 : trusted_gain;
    return (std::max(gauge.distance, unrefined_distance / gain) / bound + growth) *
               std::max(ratio, double(fall) / 2 + 0.5) <
           calm;
  };
  const bool is_calm = age > opening_ && allows(2) && track.lower_tail < 0.5;
  gauge.calm_marks = is_calm ? gauge.calm_marks + 1 : 0;
  // If the series has all but ended, the error comes from the steps. If the distance dwarfs what
  // the rough run leaves out, it is an old error that the flow magnifies, as in a tumble.
  constexpr double most_tails = 40;
  const bool is_from_degree = track.lower_tail > 1e-3 &&
                              (track.body->kind() == Kind::rigid ||
                               gauge.distance < most_tails * size_from(shape, rough.degree(i) + 1));
  if (expected > alarming && growth > least_growth && is_from_degree)
    raise_degree(i, expected > 1.5 * alarming ? 4 : 2);
  if (gauge.calm_marks < 2) return;
  gauge.calm_marks = 0;
  const Index fall = fine.degree(i) >= 13 && allows(4) ? 4 : 2;
  fine.set_degree(
      i, std::max(now < care.until ? care.least[i] : least_degrees_[i], fine.degree(i) - fall));
  gauge.lowest_degree = std::min(gauge.lowest_degree, fine.degree(i));
}

void GuardedRun::lower_degree_in_crowd(std::size_t i) {
  constexpr std::int64_t calm_steps = 6;
  Gauge& gauge = gauges[i];
  gauge.calm_marks = fine.history.tracks[i].lower_tail < 0.6 ? gauge.calm_marks + 1 : 0;
  if (gauge.calm_marks < calm_steps) return;
  gauge.calm_marks = 0;
  fine.set_degree(i, std::max(care.first[i], fine.degree(i) - 2));
}

Doubts GuardedRun::step() {
  constexpr double least_to_refine =
      0.15;  // of the bound; a smaller distance is not worth the time
  start();
  refined[1] = std::exchange(refined[0], {});
  fine.tail_room = refined[1].size() > 0 ? trusted_gain : 1;
  const Doubts doubts = fine.step();
  has_lacked_degrees |= doubts.lacks_degrees.has_value();
  for (std::size_t i = 0; i < gauges.size() && !is_watched(); ++i) lower_degree_in_crowd(i);
  if (has_given_up || !is_watched()) return doubts;
  follow_with_rough();
  for (std::size_t i = 0; i < gauges.size(); ++i) {
    Gauge& gauge = gauges[i];
    const Series shape = fine.shape_at(i, fine.time());
    gauge.share =
        std::max(gauge.share, least_degrees_[i] > fine.accuracy().least_degree || !is_alone_
                                  ? 1
                                  : share_of_error(shape, fine.accuracy()));
    const double distance =
        gauge.carried + gauge.share * distance_between(shape, rough.shape_at(i, fine.time()),
                                                       Grid::fine(fine.degree(i)));
    gauge.distance = distance;
    if (refiner_ && distance > least_to_refine * fine.accuracy().bound(fine.history.strains[0])) {
      try_refinement(fine.degree(i));
      // After a rise, the surfaces keep the errors of the old degree for some steps.
      const Index old = degree_of(refined[1]) - refinement::added_degrees;
      if (old < fine.degree(i)) try_refinement(old);
    }
    choose_degree(i, distance);
  }
  return doubts;
}

double GuardedRun::error() const {
  if (!is_watched()) return 0;
  const double share = fine.accuracy().tolerance / tolerance_;
  return std::ranges::max(gauges, {}, &Gauge::distance).distance * share /
         fine.accuracy().bound(fine.history.strains[0]);
}

std::optional<Care> GuardedRun::more_care() const {
  if (refiner_) return Care{.is_exact = true};
  Care more{care.tries + 1, {}, {}, std::max(care.until, fine.time()), true};
  bool is_finer = !has_lacked_degrees;
  for (std::size_t i = 0; i < gauges.size(); ++i) {
    const Index highest = fine.accuracy().highest_degree;
    const Index lowest = std::min(gauges[i].lowest_degree, care.first[i]);
    const bool has_erred =
        gauges[i].distance >= std::ranges::max(gauges, {}, &Gauge::distance).distance / 3;
    more.least.push_back(std::min(highest, lowest + (has_erred ? 4 : 0)));
    more.first.push_back(
        std::max({care.first[i], more.least[i], lowest == care.first[i] ? fine.degree(i) : 0}));
    is_finer |= has_erred && lowest < highest;
  }
  return is_finer && care.tries < Care::most_tries ? std::optional(more) : std::nullopt;
}

}  // namespace mlarm::space
