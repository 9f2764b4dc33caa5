#include <cstdlib>

#include "inference/run.hpp"
#include "inference/simulation.hpp"
#include "io/capacity.hpp"
#include "io/progress.hpp"
#include "io/run_file.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

void draw_start(const RunConfig& config, const Simulation& simulation, const State& start,
                const Path& picture) {
  std::string folder = (std::filesystem::temp_directory_path() / "mlarm-XXXXXX").string();
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("there is no temporary folder");
    const Path run = Path(folder) / "start.h5";
    RunWriter(run, {config.source.text(), ""}, simulation.suspension(), config.points())
        .add_frame(0, start);
    if (run_plotting_tool("snapshot.py",
                          {run.string(), "--overwrite", "--out=" + picture.string()}) != 0) {
      throw std::runtime_error("the plotting tool failed");
    }
  } catch (const std::runtime_error& error) {
    notice("the start is not drawn: {}", error.what());
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder, ignored);
}

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.2g} s", std::max(seconds, 0.1));
  return seconds < 5900 ? fmt::format("{:.2g} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

/// The first steps are left out, since they are short and have no history to guess from.
void estimate_run(const RunConfig& config, const Simulation& simulation, State state,
                  double interval) {
  constexpr int untimed_steps = 4;
  constexpr double sample_seconds = 1;
  constexpr double sample_share = 0.1;  // of the run
  State spare;
  std::vector<Complex> shifts(state.shapes.size());
  const auto step = [&] {
    const double duration = simulation.next_step(state, std::min(interval, config.end));
    advance_in_place(simulation.stepper(), state, spare, duration);
    if (config.flow.recycling)
      recycle(*config.flow.recycling, simulation.suspension(), state.shapes, shifts);
    return duration;
  };
  for (int j = 0; j < untimed_steps; ++j) step();
  const Progress clock("");
  const std::int64_t steps_before = state.counters.steps;
  double time = 0;
  while (time == 0 || (clock.seconds() < sample_seconds && time < sample_share * config.end))
    time += step();
  const double frames = frame_count(config.end, interval);
  fmt::print(
      "estimated run time: {} on {} thread{}, for about {:.0f} steps; {:.0f} frames, {:.3g} MB\n",
      duration_text(clock.seconds() * config.end / time), thread_count(),
      thread_count() == 1 ? "" : "s",
      double(state.counters.steps - steps_before) * config.end / time, frames,
      frames * frame_bytes(config) / 1e6);
}

}  // namespace

void check_simulation(const RunConfig& config, const RunOptions& options) {
  const Simulation simulation(config, options.cuda);
  const Suspension& suspension = simulation.suspension();
  const double interval = frame_interval(config, simulation.fixed_step());
  const Path picture = Path(options.out).replace_extension("check.png");
  prepare_output(picture, true);
  check_room_for_frames(config, interval, options.out);
  const State start = simulation.start();
  fmt::print("{} is valid. Vesicles: {}, of {} points each. Walls: {}, of {} points in all\n",
             config.source.file().string(), start.shapes.size(), config.points(),
             suspension.walls.curves().size(), suspension.walls.points().size());
  draw_start(config, simulation, start, picture);
  estimate_run(config, simulation, start, interval);
}

}  // namespace mlarm
