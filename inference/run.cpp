#include "inference/run.hpp"

#include "inference/simulation.hpp"
#include "inference/verifier.hpp"
#include "io/progress.hpp"
#include "io/run_file.hpp"
#include "support/error.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

constexpr double time_rounding = 1e-9;  // relative; times closer than this are the same

/// `time.save_every`, by default about a hundredth of the run in whole steps.
double frame_interval(const RunConfig& config, std::optional<double> step) {
  const double hundredth = config.end / 100;
  return config.source.section("time").positive(
      "save_every", step ? *step * std::max(1.0, std::round(hundredth / *step)) : hundredth);
}

/// Refuses to go on with another run than the file's. Only when to stop and to save may change.
void check_same_run(const RunOrigin& stored, const RunOrigin& wanted, const Path& file) {
  for (const std::string& key : differing_keys(stored.config, wanted.config)) {
    if (key == "time.end" || key == "time.save_every") continue;
    throw InputError("{}: cannot resume, because {} differs from the stored config", file.string(),
                     key);
  }
  if (stored.model_checksum != wanted.model_checksum) {
    throw InputError("{}: cannot resume, because the model has changed", file.string());
  }
}

class Run {
 public:
  Run(const RunConfig& config, const RunOptions& options)
      : config_(config),
        options_(options),
        simulation_(config, options.cuda),
        interval_(frame_interval(config, simulation_.fixed_step())),
        verifier_(simulation_.suspension()) {
    const RunOrigin origin{config.source.text(), simulation_.model_checksum()};
    if (options.resume && std::filesystem::exists(options.out)) {
      load(origin);
      writer_.emplace(options.out, origin);
    } else {
      state_ = simulation_.start();
      writer_.emplace(options.out, origin, simulation_.suspension(), config.points());
      writer_->add_frame(0, state_);
    }
  }

  void to_end() {
    Progress progress("simulating", time_ / config_.end);
    const std::int64_t steps_before = state_.counters.steps;
    std::optional<Profile> profile;
    if (options_.profile) profile.emplace();
    while (time_ < config_.end * (1 - time_rounding)) {
      const double next = interval_ * (std::floor(time_ / interval_ * (1 + time_rounding)) + 1);
      to_frame(next < config_.end * (1 - time_rounding) ? next : config_.end, progress);
    }
    if (profile) {
      fmt::print(
          "{}",
          profile->report(double(std::max<std::int64_t>(1, state_.counters.steps - steps_before))));
    }
    summarise(progress.seconds());
  }

 private:
  void load(const RunOrigin& origin) {
    const RunReader stored(options_.out);
    check_same_run(stored.origin(), origin, options_.out);
    state_ = stored.checkpoint();
    if (state_.shapes.size() != config_.vesicles.shapes.size() ||
        state_.shapes[0].size() != config_.points()) {
      throw InputError("{}: cannot resume, because it holds other vesicles than the config",
                       options_.out.string());
    }
    time_ = stored.times().back();
    fmt::print("resuming at t = {:g}\n", time_);
  }

  void to_frame(double frame_time, Progress& progress) {
    const double span = frame_time - time_;
    for (double done = 0; done < span * (1 - time_rounding);) {
      if (options_.interrupted()) stop("interrupted", done);
      const double step = simulation_.next_step(state_, span - done);
      try {
        take(step, time_ + done);
      } catch (const StepFailure& failure) {
        stop(fmt::format(
                 "{}, even in far shorter steps (more points on the vesicles or walls may help)",
                 failure.what()),
             done);
      }
      done += step;
      progress.update((time_ + done) / config_.end);
    }
    time_ = frame_time;
    const InPhase phase(Phase::output);
    writer_->add_frame(time_, state_);
  }

  void take(double step, double time) {
    constexpr double verified_steps = 10;

    // The offset keeps the thresholds off round times, where rounding could skip one.
    const auto samples_by = [&](double t) {
      return std::floor(verified_steps * t / config_.end + 1 / pi);
    };
    std::optional<State> before;
    if (options_.verify && samples_by(time + step) > samples_by(time)) before = state_;
    advance_in_place(simulation_.stepper(), state_, spare_, step);
    if (before) verifier_.compare(*before, state_, step);
    if (!state_.flagged.empty())
      writer_->add_flagged(state_.flagged[state_.counters.steps % state_.flagged.size()]);
  }

  [[noreturn]] void stop(const std::string& cause, double since_frame) const {
    throw std::runtime_error(
        fmt::format("stopped at t = {:g}: {}. {} holds the frames up to t = {:g}, and --resume "
                    "goes on from there",
                    time_ + since_frame, cause, options_.out.string(), time_));
  }

  void summarise(double seconds) const {
    const Counters& counters = state_.counters;
    const std::size_t count = state_.shapes.size();
    fmt::print("{} vesicle{} to t = {:g} in {} steps ({} retried), {:.1f} s; {} contacts", count,
               count == 1 ? "" : "s", time_, counters.steps, counters.retries, seconds,
               counters.contacts);
    if (config_.solver == Solver::mlarm)
      fmt::print("; {:.3g} % exact steps", 100 * counters.exact_share(count));
    if (options_.verify) fmt::print("\n{}", verifier_.report());
    fmt::print("\nwrote {}\n", options_.out.string());
  }

  const RunConfig& config_;
  const RunOptions& options_;
  Simulation simulation_;
  double interval_;
  Verifier verifier_;
  std::optional<RunWriter> writer_;
  State state_;
  State spare_;
  double time_ = 0;
};

}  // namespace

void run_simulation(const RunConfig& config, const RunOptions& options) {
  prepare_output(options.out, options.overwrite || options.resume);
  Run(config, options).to_end();
}

}  // namespace mlarm
