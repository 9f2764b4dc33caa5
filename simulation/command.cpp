#include "simulation/command.hpp"

#include "simulation/progress_display.hpp"
#include "simulation/recorder.hpp"
#include "simulation/resumption.hpp"
#include "simulation/span_verifier.hpp"
#include "support/interrupt.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// Stops the run between two steps when it is asked to.
class Interrupter final : public Observer {
 public:
  explicit Interrupter(const std::function<bool()>& asked) : asked_(asked) {}

  void before_step(Run& run, double /*duration*/) override {
    if (asked_()) run.stop();
  }

  void while_checking(Run& run) override { before_step(run, 0); }

 private:
  const std::function<bool()>& asked_;
};

/// Runs to the end. If that is not reached, the error says what the run file holds.
void finish_run(Run& run, const Path& out) {
  const auto with_file = [&](const RunFailure& failure, const char* more) {
    return std::runtime_error(fmt::format("{}. {} holds the frames up to t = {:g}{}",
                                          failure.what(), out.string(), run.frame_time(), more));
  };
  try {
    if (run.to_end()) return;
  } catch (const RunFailure& failure) {
    throw with_file(failure, "");
  }
  throw with_file({run.time(), "interrupted"}, " and a checkpoint; --resume goes on from there");
}

/// Such as "3 vesicles, 1 rigid body".
std::string contents_text(const Problem& problem) {
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, const std::string& one, std::string many) {
    std::ranges::replace(many, '_', ' ');
    if (count > 0) parts.push_back(fmt::format("{} {}", count, count == 1 ? one : many));
  };
  add(problem.vesicles.shapes.size(), "vesicle", "vesicles");
  for (const ParticleGroup& group : groups_of(problem.particles))
    add(group.count, group.kind->noun, group.kind->group);
  add(problem.tracers.size(), "tracer", "tracers");
  return parts.empty() ? "0 vesicles" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string summary_of(const Run& run, double seconds) {
  const Counters& counters = run.state().counters;
  const std::size_t count = run.state().shapes.size();
  std::string summary =
      fmt::format("{} to t = {:g} in {} steps ({} retried), {:.1f} s; {} contacts",
                  contents_text(run.problem()), run.frame_time(), counters.steps, counters.retries,
                  seconds, counters.contacts);
  if (run.settings().tolerance) {
    return fmt::format("{}; tolerance {:g}, {}", summary, *run.settings().tolerance,
                       resolution_text(run));
  }
  if (run.settings().solver != Solver::mlarm) return summary;
  return fmt::format("{}; {:.3g} % exact steps", summary, 100 * counters.exact_share(count));
}

}  // namespace

double frame_interval(const RunConfig& config, std::optional<double> fixed_step) {
  return frame_interval_for(config.settings(), fixed_step);
}

void run_simulation(const RunConfig& config, const RunOptions& options) {
  using IfExists = Recorder::IfExists;
  std::optional<InterruptScope> setting_up(std::in_place, [&] {
    if (options.interrupted()) throw std::runtime_error("interrupted during the set-up");
  });
  Recorder recorder(options.out, options.resume      ? IfExists::resume
                                 : options.overwrite ? IfExists::overwrite
                                                     : IfExists::refuse);
  const std::optional<RunConfig> begun =
      options.resume ? config.source.checked([&] { return as_begun(options.out, config); })
                     : std::nullopt;
  Run run(begun ? *begun : config, options.cuda);
  Interrupter interrupter(options.interrupted);
  std::optional<SpanVerifier> verifier;
  ProgressDisplay display;
  run.watch(interrupter);
  run.watch(display);
  config.source.checked([&] { run.watch(recorder); });
  if (options.verify) run.watch(verifier.emplace(run));
  setting_up.reset();
  if (recorder.has_resumed()) fmt::print("resuming at t = {:g}\n", run.time());

  const std::int64_t steps_before = run.state().counters.steps;
  const Progress clock("");
  std::optional<Profile> profile;
  if (options.profile) profile.emplace();
  try {
    finish_run(run, options.out);
  } catch (const std::runtime_error&) {
    if (verifier) fmt::print("{}\n", verifier->report(false));
    throw;
  }
  const double seconds = clock.seconds();
  const std::int64_t steps = std::max<std::int64_t>(1, run.state().counters.steps - steps_before);
  if (profile) fmt::print("{}", profile->report(double(steps)));
  fmt::print("{}\n", summary_of(run, seconds));
  fmt::print("wrote {}\n", options.out.string());
  if (verifier) fmt::print("{}\n", verifier->report(true));
  if (!options.strict) return;
  const char* fault = !run.warnings().empty()          ? "the run has warned"
                      : verifier && !verifier->holds() ? "the verdict has failed"
                                                       : nullptr;
  if (fault != nullptr)
    throw AccuracyFailure(fmt::format("--strict: {}. {} is complete", fault, options.out.string()));
}

}  // namespace mlarm
