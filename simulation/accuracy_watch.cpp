#include "simulation/accuracy_watch.hpp"

#include "geometry/measures.hpp"
#include "stepping/controlled_stepper.hpp"
#include "stepping/linear_flow.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

/// Whether a vesicle is wedged between walls, and stands still although the flow presses on it.
bool plugs(const PlaneEngine& engine, const ControlledStepper& stepper, std::size_t i,
           double least_pressure) {
  const History& history = engine.state().history;
  const Track& track = history.tracks[i];
  const Curve& shape = engine.state().shapes[i];
  const Suspension& walled = stepper.with_walls_of(history);
  const double length = walled.materials[i].perimeter;
  const double speed =
      magnitude(track.center[0] - track.center[1]) / (history.times[0] - history.times[1]);
  const double pressing =
      length * gradient_over(shape, resample(track.background.col(0), shape.size()));
  if (!(pressing > least_pressure * speed)) return false;
  constexpr double thin_film = 3e-3;  // perimeters
  const double film = std::max(thin_film, 2 * stepper.settings().accuracy.contact_gap) * length;
  const std::vector<Approach> touches =
      find_approaches({walled.periodicity.lattice.moved_in(shape)}, walled.barriers, film);
  return std::ranges::any_of(
      touches, [&](const Approach& touch) { return dot(touch.away, touches[0].away) < 0; });
}

/// The words for a plugged throat, if there is one.
std::optional<std::string> find_plug(const PlaneEngine& engine, double least_pressure) {
  const ControlledStepper* stepper = engine.simulation().controlled();
  if (engine.problem().flow.walls.empty()) return {};
  for (std::size_t i = 0; i < engine.state().shapes.size(); ++i) {
    if (!plugs(engine, *stepper, i, least_pressure)) continue;
    const Complex place = centroid(engine.state().shapes[i]);
    return fmt::format(
        "{} at ({:.3g}, {:.3g}) has plugged a throat that it cannot pass with its area and "
        "perimeter (widen the throat, or lower the reduced area)",
        engine.simulation().suspension().name_of(i), place.real(), place.imag());
  }
  return {};
}

/// The words for a particle that is about to become something else, if there is one.
std::optional<std::string> find_ending(const PlaneEngine& engine, const Accuracy& accuracy) {
  constexpr double thin_film = 1e-3;  // perimeters
  const Suspension& suspension = engine.simulation().suspension();
  const std::vector<Curve>& shapes = engine.state().shapes;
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
  const Images images(suspension.lattice_at(engine.time()), curves, film);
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
void note_statistics(const PlaneEngine& engine, const Accuracy& accuracy) {
  if (accuracy.crowd) {
    notice(
        "the paths in a crowd are chaotic. They keep the tolerance up to a strain of about {:g}, "
        "and over long times only their statistics converge",
        accuracy.promised_strain);
  } else if (engine.problem().flow.recycles() && engine.state().shapes.size() > 1) {
    notice(
        "with recycling, particles keep the tolerance from one return to the next. Over many, only "
        "their statistics converge");
  }
}

}  // namespace

void watch_controlled(PlaneEngine& engine, double duration) {
  const ControlledStepper& stepper = *engine.simulation().controlled();
  if (engine.time() == duration) note_statistics(engine, stepper.settings().accuracy);
  const History& history = engine.state().history;
  const ControlSettings& settings = stepper.settings();
  if (const auto ending = find_ending(engine, settings.accuracy))
    throw RunFailure(engine.time(), *ending);
  constexpr std::int64_t every = 4;           // steps
  constexpr double plugging_pressure = 2000;  // the flow that presses on it, over its own speed
  const bool is_due = engine.state().counters.steps % every == 0;
  if (const auto plug = is_due ? find_plug(engine, plugging_pressure) : std::nullopt) {
    // The other vesicles of a crowd may flow round it. Otherwise the pressure only grows.
    if (!settings.accuracy.crowd) throw RunFailure(engine.time(), *plug);
    engine.warnings.add("a throat is plugged",
                        fmt::format("at t = {:.3g}, {}", engine.time(), *plug));
  }
  // Wrinkles grow from the smallest errors. Beyond this many e-folds, rounding alone decides them.
  constexpr double most_burst = 26;
  if (history.wrinkle_burst > most_burst) {
    engine.warnings.add(
        "the flow is unstable",
        fmt::format("at t = {:.3g} a membrane wrinkles so fast that no tolerance fixes the "
                    "pattern. Compare runs at two tolerances to see what you can rely on",
                    engine.time()));
  }
  if (history.has_parted) {
    engine.warnings.add(
        "the flow is unstable",
        fmt::format("small errors grow so fast that from about t = {:.3g} on they exceed the "
                    "tolerance of {:g}. A tighter time.tolerance holds for longer; compare "
                    "runs at two to see what you can rely on",
                    engine.time(), settings.accuracy.tolerance));
  }
  if (history.has_lost_film) {
    engine.warnings.add(
        "smooth surfaces have met",
        fmt::format("at t = {:.3g} the film at a rigid body is {:.2g} thin, and is held there. "
                    "How the body slides or parts from now on may miss the tolerance. Real "
                    "surfaces touch sooner; give their roughness",
                    engine.time(),
                    least_rigid_gap(engine.simulation().suspension(), settings.accuracy)));
  }
  const double allowed = settings.accuracy.allowed_after(history.strain);
  // The estimate is a rough one. These factors part the right runs from the wrong ones that we
  // know.
  if (history.unresolved <= (settings.accuracy.crowd ? 3 : 0.3) * allowed) return;
  const bool walls_given = engine.problem().flow.wall_points > 0;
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
  engine.warnings.add(
      "the points do not resolve this run",
      fmt::format("from t = {:.3g} on, its error may exceed the tolerance of {:g}. {}",
                  engine.time(), settings.accuracy.tolerance, remedy));
}

std::string explain_failure(const PlaneEngine& engine, const std::string& cause) {
  if (const auto plug = find_plug(engine, 0)) return *plug;
  const bool given = engine.settings().keep_points || engine.problem().flow.wall_points > 0;
  return cause +
         (given ? " (leave out vesicle.points and flow.wall_points, so that the run chooses them)"
          : engine.problem().vesicles.shapes.empty() ? " (a looser time.tolerance may get past it)"
                                                     : " (a membrane may be folding onto itself; a "
                                                       "looser time.tolerance may get past it)");
}

}  // namespace mlarm
