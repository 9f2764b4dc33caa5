#include "datagen/surface_library.hpp"

#include <mutex>

#include "datagen/surface_cases.hpp"
#include "space/config/run_config.hpp"
#include "space/runfile/lessons.hpp"
#include "space/stepping/stepper.hpp"
#include "support/progress.hpp"

namespace mlarm::space {
namespace {

/// The degree at each frame.
using Schedule = std::array<Index, 10>;

/// At frames that lie closer at first. It ends early if the run fails, or takes many steps.
std::vector<SurfaceState> states_of(const RunConfig& config, const Schedule& degrees) {
  constexpr std::int64_t most_steps = 300;
  Accuracy accuracy(config.settings);
  accuracy.raises_degrees = false;
  Stepper stepper(config.problem, config.settings, accuracy, {degrees[0]});
  std::vector<SurfaceState> states;
  try {
    for (const Index degree : degrees) {
      const double time =
          config.settings.end * std::pow(double(states.size() + 1) / double(degrees.size()), 1.7);
      if (stepper.time() < time) stepper.set_degree(0, degree);
      while (stepper.time() < time && stepper.history.steps < most_steps) stepper.step();
      if (stepper.time() < time) break;
      states.push_back(stepper.state_at(0, time));
    }
  } catch (const RunFailure&) {
    return states;
  }
  return states;
}

Lessons lessons_of(const DatagenSettings& settings, std::size_t number) {
  Random random(settings.seed, number);
  const SurfaceCase drawn = random_surface_case(random, settings.surfaces.most_strain);
  RunConfig config(Section::parse(drawn.config, "a random case"));
  // High degrees are dear, so few cases have them.
  const Index highest = settings.surfaces.highest_degree;
  const double rarity = drawn.converges_fast ? 1 : random.uniform();
  const Index middle = std::max(refinement::least_degree, highest - (rarity < 0.06   ? 0
                                                                     : rarity < 0.28 ? 4
                                                                     : rarity < 1    ? 8
                                                                                     : 12));
  // The steps must err far less than the degrees.
  config.settings.tolerance = drawn.converges_fast ? 3e-5 : 7e-4 * std::pow(0.87, middle - 15);
  Schedule degrees;
  degrees.fill(middle + refinement::added_degrees);
  const std::vector<SurfaceState> converged = states_of(config, degrees);
  const Index first = std::max(refinement::least_degree, middle - 6);
  const Index last = std::min(highest, middle + 2);
  Lessons lessons;
  for (Index degree = first; degree <= last; degree += 2) {
    degrees.fill(degree);
    // A real run changes its degree, and keeps the errors that it made at the old one.
    constexpr std::array<Index, 6> changes{0, 0, 2, 4, -2, -4};
    const Index later = std::clamp(degree + changes[random.bits() % changes.size()], first, last);
    std::fill(degrees.begin() + 2 + random.bits() % 7, degrees.end(), later);
    const std::vector<SurfaceState> states = states_of(config, degrees);
    for (std::size_t k = 0; k < std::min(states.size(), converged.size()); ++k) {
      const auto heights = refinement::heights_above(states[k].shape, converged[k].shape);
      if (!heights) break;
      lessons.all.push_back(Lesson::of(std::int64_t(number), states[k], *heights));
    }
  }
  return lessons;
}

}  // namespace
}  // namespace mlarm::space

namespace mlarm {

std::vector<Path> run_surface_cases(const DatagenSettings& settings, const Path& parts,
                                    Shard shard) {
  const std::string key = sha256(fmt::format(
      "{} {} {}", settings.seed, settings.surfaces.most_strain, settings.surfaces.highest_degree));
  std::vector<Path> files;
  std::vector<std::pair<std::size_t, Path>> missing;
  for (const std::size_t number : shard.own_of(settings.surfaces.runs)) {
    files.push_back(parts / fmt::format("surface_{}_{}.h5", key.substr(0, 12), number));
    if (!std::filesystem::exists(files.back())) missing.emplace_back(number, files.back());
  }
  if (missing.empty()) return files;
  std::size_t done = files.size() - missing.size();
  Progress progress("runs", double(done) / double(files.size()));
  std::mutex mutex;
  parallel_for(missing.size(), [&](std::size_t k) {
    space::lessons_of(settings, missing[k].first).write(missing[k].second, "");
    const std::scoped_lock lock(mutex);
    progress.update(double(++done) / double(files.size()));
  });
  return files;
}

void write_surface_data_set(const DatagenSettings& settings, const std::vector<Path>& cases,
                            const Path& path) {
  space::Lessons lessons;
  for (const Path& each : cases)
    std::ranges::move(space::Lessons::read(each).all, std::back_inserter(lessons.all));
  fmt::print("{} shapes from {} runs; {} held out\n", lessons.all.size(), cases.size(),
             std::ranges::count_if(lessons.all, &space::Lesson::is_held_out));
  lessons.write(path, settings.source.text());
}

}  // namespace mlarm
