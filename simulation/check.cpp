#include <cstdlib>

#include "config/config_text.hpp"
#include "simulation/command.hpp"
#include "simulation/disk_space.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

void draw_start(const Run& run, const Path& picture) {
  std::string folder = (std::filesystem::temp_directory_path() / "mlarm-XXXXXX").string();
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("there is no temporary folder");
    const Path file = Path(folder) / "start.h5";
    RunWriter(file, {config_text(run.problem(), run.settings(), run.config()), ""},
              run.simulation().suspension(), run.state().shapes[0].size())
        .add_frame(0, run.state());
    if (run_plotting_tool("snapshot.py",
                          {file.string(), "--overwrite", "--out=" + picture.string()}) != 0) {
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

/// Times about a second of steps, and then stops the run. The first steps are left out, since they
/// are short and have no history to guess from.
class StepTimer final : public Observer {
 public:
  void before_step(Run& run, double /*duration*/) override {
    if (steps_taken_++ > untimed_steps) return;
    clock_.emplace("");
    began_ = run.time();
    pieces_before_ = run.state().counters.steps;
  }

  void after_step(Run& run, double /*duration*/) override {
    constexpr double sample_seconds = 1;
    constexpr double sample_share = 0.1;  // of the run
    const double share = (run.time() - began_) / run.settings().end;
    seconds = clock_->seconds() / share;
    steps = double(run.state().counters.steps - pieces_before_) / share;
    if (steps_taken_ > untimed_steps &&
        (clock_->seconds() >= sample_seconds || share >= sample_share))
      run.stop();
  }

  double seconds = 0;  ///< that the whole run would take
  double steps = 0;

 private:
  static constexpr int untimed_steps = 4;

  int steps_taken_ = 0;
  std::optional<Progress> clock_;
  double began_ = 0;
  std::int64_t pieces_before_ = 0;
};

}  // namespace

void check_simulation(const RunConfig& config, const RunOptions& options) {
  Run run(config, options.cuda);
  const Path picture = Path(options.out).replace_extension("check.png");
  prepare_output(picture, true);
  config.source.checked([&] { check_room_for_frames(run, options.out, false); });
  const Walls& walls = run.simulation().suspension().walls;
  fmt::print("{} is valid. Vesicles: {}, of {} points each. Walls: {}, of {} points in all\n",
             config.source.file().string(), run.state().shapes.size(), config.points(),
             walls.curves().size(), walls.points().size());
  draw_start(run, picture);
  const double frames = frames_to_come(run);
  StepTimer timer;
  run.watch(timer);
  try {
    run.to_end();
  } catch (const RunFailure& failure) {  // as at an outlet, where a run may be meant to end
    if (timer.steps == 0) throw;
    notice("a trial run {}", failure.what());
  }
  fmt::print(
      "estimated run time: {} on {} thread{}, for about {:.0f} steps; {:.0f} frames, {:.3g} MB\n",
      duration_text(timer.seconds), thread_count(), thread_count() == 1 ? "" : "s", timer.steps,
      frames, frames * frame_bytes(run.problem()) / 1e6);
}

}  // namespace mlarm
