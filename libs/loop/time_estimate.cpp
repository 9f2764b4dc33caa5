#include "loop/time_estimate.hpp"

#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.2g} s", std::max(seconds, 0.1));
  return seconds < 5900 ? fmt::format("{:.2g} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

/// Stops the run after a few seconds, and says how long all of it would take.
class TrialTimer final : public Watcher {
 public:
  void after_step(RunLoop& loop, double /*duration*/) override {
    constexpr double trial_seconds = 2;
    constexpr std::size_t least_steps = 6;
    const Engine& engine = loop.engine();
    marks_.push_back(
        {clock_.seconds(), engine.time() / engine.clock.end(), double(engine.steps())});
    if (marks_.size() > least_steps && clock_.seconds() >= trial_seconds) loop.stop();
  }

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

std::string estimate_run_time(RunLoop& loop, double most_rise) {
  TrialTimer timer;
  loop.watch(timer);
  try {
    loop.to_end();
  } catch (const RunFailure& failure) {  // as at an outlet, where a run may be meant to end
    if (!timer.has_seen_a_step()) throw;
    notice("a trial run {}", failure.what());
  }
  return timer.estimate(most_rise);
}

}  // namespace mlarm
