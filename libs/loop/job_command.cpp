#include "loop/job_command.hpp"

#include "loop/progress_watcher.hpp"
#include "support/interrupt.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// Stops the run between two steps when it is asked to.
class Interrupter final : public Watcher {
 public:
  explicit Interrupter(const std::function<bool()>& asked) : asked_(asked) {}

  void before_step(RunLoop& loop, double /*planned*/) override {
    if (asked_()) loop.stop();
  }

  void while_checking(RunLoop& loop) override { before_step(loop, 0); }

 private:
  const std::function<bool()>& asked_;
};

/// Runs to the end. If that is not reached, the error says what the run file holds.
void finish(RunLoop& loop, const std::string& out) {
  const Engine& engine = loop.engine();
  const auto with_file = [&](const RunFailure& failure, const char* more) {
    return std::runtime_error(fmt::format("{}. {} holds the frames up to t = {:g}{}",
                                          failure.what(), out, engine.clock.frame_time(), more));
  };
  try {
    if (loop.to_end()) return;
  } catch (const RunFailure& failure) {
    throw with_file(failure, "");
  }
  throw with_file({engine.time(), "interrupted"}, " and a checkpoint; --resume goes on from there");
}

}  // namespace

void run_job(const std::function<std::unique_ptr<Job>()>& set_up, const CommandOptions& options) {
  const std::unique_ptr<Job> job = [&] {
    const InterruptScope setting_up([&] {
      if (options.interrupted()) throw std::runtime_error("interrupted during the set-up");
    });
    return set_up();
  }();
  const Engine& engine = job->engine();
  const Verification* verification = job->verification();
  const std::string out = job->options().out.value().string();
  Interrupter interrupter(options.interrupted);
  ProgressWatcher progress;
  job->loop().watch(interrupter);
  job->loop().watch(progress);
  if (job->has_resumed()) fmt::print("resuming at t = {:g}\n", engine.time());

  const std::int64_t steps_before = engine.steps();
  const Progress clock("");
  std::optional<Profile> profile;
  if (options.profile) profile.emplace();
  try {
    finish(job->loop(), out);
  } catch (const std::runtime_error&) {
    if (verification != nullptr) fmt::print("{}\n", verification->report(false));
    throw;
  }
  const double seconds = clock.seconds();
  const std::int64_t steps = std::max<std::int64_t>(1, engine.steps() - steps_before);
  if (profile) fmt::print("{}", profile->report(double(steps)));
  fmt::print("{}\nwrote {}\n", engine.summary(seconds), out);
  if (verification != nullptr) fmt::print("{}\n", verification->report(true));
  if (!options.strict) return;
  const char* fault = !engine.warnings.lines().empty()                    ? "the run has warned"
                      : verification != nullptr && !verification->holds() ? "the verdict has failed"
                                                                          : nullptr;
  if (fault != nullptr)
    throw AccuracyFailure(fmt::format("--strict: {}. {} is complete", fault, out));
}

}  // namespace mlarm
