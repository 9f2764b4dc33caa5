#include "simulation/accuracy_watch.hpp"

#include "geometry/measures.hpp"
#include "stepping/controlled_stepper.hpp"
#include "stepping/linear_flow.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

/// Whether a vesicle is wedged between walls, and stands still although the flow presses on it.
bool plugs(const Run& run, const ControlledStepper& stepper, std::size_t i, double least_pressure) {
  const History& history = run.state().history;
  const Track& track = history.tracks[i];
  const Curve& shape = run.state().shapes[i];
  const Suspension& walled = stepper.with_walls_of(history);
  const double length = walled.materials[i].perimeter;
  const double speed =
      magnitude(track.center[0] - track.center[1]) / (history.times[0] - history.times[1]);
  const double pressing =
      length * gradient_over(shape, resample(track.background.col(0), shape.size()));
  if (!(pressing > least_pressure * speed)) return false;
  constexpr double thin_film = 3e-3;  // perimeters
  const double film = std::max(thin_film, 2 * stepper.settings().accuracy.contact_gap) * length;
  const std::vector<Approach> touches = find_approaches(
      {shape - walled.periodicity.lattice.cell_of(shape.mean())}, walled.barriers, film);
  return std::ranges::any_of(
      touches, [&](const Approach& touch) { return dot(touch.away, touches[0].away) < 0; });
}

/// The words for a plugged throat, if there is one.
std::optional<std::string> find_plug(const Run& run, double least_pressure) {
  const ControlledStepper* stepper = run.simulation().controlled();
  if (stepper == nullptr || run.problem().flow.walls.empty()) return {};
  for (std::size_t i = 0; i < run.state().shapes.size(); ++i) {
    if (!plugs(run, *stepper, i, least_pressure)) continue;
    const Complex place = centroid(run.state().shapes[i]);
    return fmt::format(
        "{} at ({:.3g}, {:.3g}) has plugged a throat that it cannot pass with its area and "
        "perimeter (widen the throat, or lower the reduced area)",
        run.simulation().suspension().name_of(i), place.real(), place.imag());
  }
  return {};
}

/// The words for a particle that is about to become something else, if there is one.
std::optional<std::string> find_ending(const Run& run, const Accuracy& accuracy) {
  constexpr double thin_film = 1e-3;  // perimeters
  const Suspension& suspension = run.simulation().suspension();
  const std::vector<Curve>& shapes = run.state().shapes;
  std::vector<std::size_t> merging;
  std::vector<Curve> curves;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = suspension.vesicle_count(); i < shapes.size(); ++i) {
    const Mechanics& mechanics = suspension.mechanics_of(i);
    if (const auto words = mechanics.ending(shapes[i])) return suspension.name_of(i) + " " + *words;
    if (!mechanics.merges()) continue;
    merging.push_back(i);
    curves.push_back(shapes[i]);
    least = std::min(least, suspension.materials[i].perimeter);
  }
  if (curves.empty()) return {};
  const double film =
      std::max(thin_film * least, 1.1 * accuracy.contact_gap * suspension.finest_spacing(1));
  const Images images(suspension.lattice_at(run.time()), curves, film);
  const std::vector<Approach> touches = find_approaches(images.curves, {}, film);
  if (touches.empty()) return {};
  const auto [first, second] = std::minmax(merging[images.owners[touches[0].membrane]],
                                           merging[images.owners[touches[0].other]]);
  return fmt::format(
      "{} and {} are about to merge, which is not modelled: the film between them is thinner than "
      "{:.2g}",
      suspension.name_of(first), suspension.name_of(second), film);
}

/// Says so at the start of a run whose paths the contract covers only for a while.
void note_statistics(const Run& run, const Accuracy& accuracy) {
  if (accuracy.crowd) {
    notice(
        "the paths in a crowd are chaotic. They keep the tolerance up to a strain of about {:g}, "
        "and over long times only their statistics converge",
        accuracy.promised_strain);
  } else if (run.problem().flow.recycles() && run.state().shapes.size() > 1) {
    notice(
        "with recycling, particles keep the tolerance from one return to the next. Over many, only "
        "their statistics converge");
  }
}

void watch_controlled(Run& run, const ControlledStepper& stepper) {
  const History& history = run.state().history;
  const ControlSettings& settings = stepper.settings();
  if (const auto ending = find_ending(run, settings.accuracy))
    throw RunFailure(run.time(), *ending);
  constexpr std::int64_t every = 4;           // steps
  constexpr double plugging_pressure = 2000;  // the flow that presses on it, over its own speed
  const bool is_due = run.state().counters.steps % every == 0;
  if (const auto plug = is_due ? find_plug(run, plugging_pressure) : std::nullopt) {
    // The other vesicles of a crowd may flow round it. Otherwise the pressure only grows.
    if (!settings.accuracy.crowd) throw RunFailure(run.time(), *plug);
    run.warn("a throat is plugged", fmt::format("at t = {:.3g}, {}", run.time(), *plug));
  }
  // Wrinkles grow from the smallest errors. Beyond this many e-folds, rounding alone decides them.
  constexpr double most_burst = 26;
  if (history.wrinkle_burst > most_burst) {
    run.warn("the flow is unstable",
             fmt::format("at t = {:.3g} a membrane wrinkles so fast that no tolerance fixes the "
                         "pattern. Compare runs at two tolerances to see what you can rely on",
                         run.time()));
  }
  if (history.has_parted) {
    run.warn("the flow is unstable",
             fmt::format("small errors grow so fast that from about t = {:.3g} on they exceed the "
                         "tolerance of {:g}. A tighter time.tolerance holds for longer; compare "
                         "runs at two to see what you can rely on",
                         run.time(), settings.accuracy.tolerance));
  }
  if (history.has_lost_film) {
    run.warn(
        "smooth surfaces have met",
        fmt::format("at t = {:.3g} the film at a rigid body is {:.2g} thin, and is held there. "
                    "How the body slides or parts from now on may miss the tolerance. Real "
                    "surfaces touch sooner; give their roughness",
                    run.time(), least_rigid_gap(run.simulation().suspension(), settings.accuracy)));
  }
  const double allowed = settings.accuracy.allowed_after(history.strain);
  // The estimate is a rough one. These factors part the right runs from the wrong ones that we
  // know.
  if (history.unresolved <= (settings.accuracy.crowd ? 3 : 0.3) * allowed) return;
  const bool walls_given = run.problem().flow.wall_points > 0;
  const std::string given = settings.points == 0 ? "flow.wall_points"
                            : walls_given        ? "vesicle.points and flow.wall_points"
                                                 : "vesicle.points";
  const std::string remedy =
      settings.points > 0 || walls_given
          ? fmt::format("Leave out {}, so that the run chooses its points, or give more", given)
          : fmt::format(
                "It has reached the limit of {} points on a membrane or {} on a wall, or "
                "had to hold curves apart. Use a looser time.tolerance, or check the "
                "result with --verify",
                settings.accuracy.most_points, most_wall_points);
  run.warn("the points do not resolve this run",
           fmt::format("from t = {:.3g} on, its error may exceed the tolerance of {:g}. {}",
                       run.time(), settings.accuracy.tolerance, remedy));
}

/// The released schemes have no estimate of their error, so this looks for its usual causes.
void watch_fixed(Run& run, double duration) {
  constexpr std::int64_t every = 4;  // steps; and then one vesicle in turn, which costs little
  const double most_tail = is_crowd(run.state().shapes.size()) ? 3e-3 : 1.2e-3;
  const double most_strain = run.simulation().order() == 1 ? 0.1 : 0.15;
  const State& state = run.state();
  const Suspension& suspension = run.simulation().suspension();
  const std::int64_t steps = state.counters.steps;
  const char* remedy =
      "Give time.tolerance, with the model fast and without vesicle.points, so that the run "
      "chooses both";
  const double strain =
      std::min(duration, state.last_step) * flow_gradient(suspension, state.background);
  if (strain > most_strain) {
    run.warn("the steps do not resolve this run",
             fmt::format("at t = {:.3g} one step has a strain of {:.2g}. Use a shorter time.step. "
                         "Or: {}",
                         run.time(), strain, remedy));
  }
  if (steps % every != 0) return;
  const std::size_t i = std::size_t(steps / every) % state.shapes.size();
  const Index points = state.shapes[i].size();
  const double tail = shape_tail(angle_of(state.shapes[i], 2 * points - 3), points);
  if (tail <= most_tail) return;
  run.warn("the points do not resolve this run",
           fmt::format("at t = {:.3g}, vesicle {} has bends too sharp for {} points. Raise "
                       "vesicle.points. Or: {}",
                       run.time(), i + 1, points, remedy));
}

}  // namespace

void AccuracyWatch::after_step(Run& run, double duration) {
  const ControlledStepper* stepper = run.simulation().controlled();
  if (stepper == nullptr) {
    if (!run.state().shapes.empty()) watch_fixed(run, duration);
    return;
  }
  if (run.time() == duration) note_statistics(run, stepper->settings().accuracy);
  watch_controlled(run, *stepper);
}

std::string explain_failure(const Run& run, const std::string& cause) {
  if (const auto plug = find_plug(run, 0)) return *plug;
  if (run.simulation().controlled() != nullptr) {
    const bool given = run.settings().keep_points || run.problem().flow.wall_points > 0;
    return cause +
           (given ? " (leave out vesicle.points and flow.wall_points, so that the run chooses them)"
            : run.problem().vesicles.shapes.empty()
                ? " (a looser time.tolerance may get past it)"
                : " (a membrane may be folding onto itself; a looser time.tolerance may get past "
                  "it)");
  }
  return cause + ", even in far shorter steps (more points on the vesicles or walls may help)";
}

}  // namespace mlarm
