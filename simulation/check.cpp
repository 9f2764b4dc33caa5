#include <cstdlib>

#include "config/config_text.hpp"
#include "runfile/frame_arrays.hpp"
#include "simulation/command.hpp"
#include "simulation/disk_space.hpp"
#include "simulation/progress_display.hpp"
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
              run.simulation().suspension(), least_frame_points(run))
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

/// Stops the run after a few seconds, and says how long all of it would take.
class TrialTimer final : public Observer {
 public:
  void after_step(Run& run, double /*duration*/) override {
    constexpr double trial_seconds = 2;
    constexpr std::size_t least_steps = 6;
    most_points_seen = std::max(most_points_seen, most_points(run.state().shapes));
    marks_.push_back(
        {clock_.seconds(), run.time() / run.settings().end, double(run.state().counters.steps)});
    if (marks_.size() > least_steps && clock_.seconds() >= trial_seconds) run.stop();
  }

  Index most_points_seen = 0;  ///< every frame of a run file gets the most of any

  bool has_seen_a_step() const { return marks_.size() > 1; }

  /// The rest may cost up to `most_rise` times what the trial's pace suggests.
  std::string estimate(double most_rise) const {
    // The first steps are short and have no history to guess from, so the pace is that of the last.
    const Mark& last = marks_.back();
    const Mark& from =
        *std::ranges::find_if(marks_.rbegin() + 1, marks_.rend() - 1,
                              [&](const Mark& mark) { return mark.seconds <= last.seconds / 2; });
    const double repeats = std::max(0.0, 1 - last.share) / (last.share - from.share);
    const double rest = repeats * (last.seconds - from.seconds);
    constexpr double most_fall = 4;
    constexpr double spread = 1.3;  // of a machine's own speed
    return fmt::format("{} to {} on {} thread{}, for about {:.0f} steps",
                       duration_text(last.seconds / spread + rest / most_fall),
                       duration_text(last.seconds * spread + rest * most_rise), thread_count(),
                       thread_count() == 1 ? "" : "s",
                       last.steps + repeats * (last.steps - from.steps));
  }

 private:
  struct Mark {
    double seconds = 0;
    double share = 0;  ///< of the run
    double steps = 0;
  };

  Progress clock_{""};
  std::vector<Mark> marks_{{}};
};

}  // namespace

void check_simulation(const RunConfig& config, const RunOptions& options) {
  Run run(config, options.cuda);
  const Path picture = Path(options.out).replace_extension("check.png");
  prepare_output(picture, true);
  config.source.checked([&] { check_room_for_frames(run, options.out, false); });
  const Domain& walls = run.simulation().suspension().domain();
  fmt::print("{} is valid. {}: {}, of {} points each. Walls: {}, of {} points in all\n",
             config.source.file().string(),
             run.problem().particles.empty() ? "Vesicles" : "Particles", run.state().shapes.size(),
             points_text(run.state()), walls.curves().size(), walls.velocity().size());
  draw_start(run, picture);
  const double frames = frames_to_come(run);
  const Index first_points = most_points(run.state().shapes);
  TrialTimer timer;
  run.watch(timer);
  try {
    run.to_end();
  } catch (const RunFailure& failure) {  // as at an outlet, where a run may be meant to end
    if (!timer.has_seen_a_step()) throw;
    notice("a trial run {}", failure.what());
  }
  const Index points = std::max({least_frame_points(run), first_points, timer.most_points_seen});
  // Membranes that come close to walls or to each other need more points and shorter steps.
  const double most_rise = run.settings().tolerance && !walls.curves().empty() ? 8 : 4;
  fmt::print("estimated run time: {}; {:.0f} frames, {}{:.3g} MB\n", timer.estimate(most_rise),
             frames, run.settings().tolerance && !run.settings().keep_points ? "at least " : "",
             frames * frame_bytes(run, points) / 1e6);
}

}  // namespace mlarm
