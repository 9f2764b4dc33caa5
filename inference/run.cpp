#include "inference/run.hpp"

#include "inference/resumption.hpp"
#include "inference/verifier.hpp"
#include "io/capacity.hpp"
#include "io/progress.hpp"
#include "support/error.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

constexpr double time_rounding = 1e-9;  // relative; times closer than this are the same

/// The first vesicle that is about to touch an outlet, where it would be held and crushed.
std::optional<std::size_t> vesicle_at_outlet(const RunConfig& config,
                                             const std::vector<Curve>& shapes) {
  constexpr double margin = 0.05;  // in perimeters
  for (const Opening& outlet : config.flow.outlets) {
    const Complex across = outlet.to - outlet.from;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const auto is_close = [&](Complex z) {
        const double place =
            std::clamp(dot(z - outlet.from, across) / dot(across, across), 0.0, 1.0);
        return magnitude(z - outlet.from - place * across) <
               margin * config.vesicles.materials[i].perimeter;
      };
      if (std::ranges::any_of(shapes[i], is_close)) return i;
    }
  }
  return {};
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
      writer_.emplace(options.out, origin);
      load();
      check_room_for_frames(config, interval_, options.out, frame_time_);
      return;
    }
    check_room_for_frames(config, interval_, options.out);
    writer_.emplace(options.out, origin, simulation_.suspension(), config.points());
    prepare_output(options.out, options.overwrite);  // another job may have come and gone
    now_.state = simulation_.start();
    if (config.flow.recycling) now_.shifts.resize(now_.state.shapes.size());
    writer_->queue_frame(0, now_.state, now_.shifts);
    writer_->save();
  }

  void to_end() {
    progress_.emplace("simulating", time() / config_.end);
    const std::int64_t steps_before = now_.state.counters.steps;
    std::optional<Profile> profile;
    if (options_.profile) profile.emplace();
    while (frame_time_ < config_.end * (1 - time_rounding)) {
      const double next = interval_ * (std::floor(time() / interval_ * (1 + time_rounding)) + 1);
      to_frame(next < config_.end * (1 - time_rounding) ? next : config_.end);
    }
    save(false);
    const double seconds = progress_->seconds();
    progress_.reset();
    if (profile) {
      fmt::print("{}", profile->report(double(
                           std::max<std::int64_t>(1, now_.state.counters.steps - steps_before))));
    }
    summarise(seconds);
  }

 private:
  double time() const { return frame_time_ + now_.since_frame; }

  /// The multiple of the interval that `time` stands for, if any. Steps then do not depend on
  /// whether a frame was once the run's end.
  double on_grid(double time) const {
    const double nearest = interval_ * std::round(time / interval_);
    return std::abs(nearest - time) <= time_rounding * time ? nearest : time;
  }

  void load() {
    const RunReader stored(options_.out);
    check_same_run(stored, config_, simulation_);
    frame_time_ = saved_time_ = stored.times().back();
    const std::optional<Midway> midway = stored.midway();
    if (midway && frame_time_ + midway->since_frame < config_.end * (1 - time_rounding)) {
      now_ = *midway;
    } else {
      now_.state = stored.checkpoint();
      if (config_.flow.recycling) now_.shifts = stored.shifts(stored.times().size() - 1);
    }
    const std::size_t count = config_.vesicles.shapes.size();
    if (now_.state.shapes.size() != count || now_.state.shapes[0].size() != config_.points() ||
        (config_.flow.recycling && now_.shifts.size() != count)) {
      throw InputError("{}: cannot resume, because its checkpoint is damaged",
                       options_.out.string());
    }
    fmt::print("resuming at t = {:g}\n", time());
  }

  void to_frame(double next_frame) {
    const double span = on_grid(next_frame) - on_grid(frame_time_);
    while (now_.since_frame < span * (1 - time_rounding)) {
      if (options_.interrupted()) stop("interrupted", true);
      if (const auto vesicle = vesicle_at_outlet(config_, now_.state.shapes)) {
        stop(fmt::format(
                 "vesicle {} has reached an outlet (flow.recycle feeds vesicles back before that)",
                 *vesicle + 1),
             false);
      }
      save_if_due();
      try {
        take(simulation_.next_step(now_.state, span - now_.since_frame));
      } catch (const StepFailure& failure) {
        stop(fmt::format(
                 "{}, even in far shorter steps (more points on the vesicles or walls may help)",
                 failure.what()),
             false);
      }
      recycle_vesicles();
      progress_->update(time() / config_.end);
    }
    frame_time_ = next_frame;
    now_.since_frame = 0;
    const InPhase phase(Phase::output);
    writer_->queue_frame(frame_time_, now_.state, now_.shifts);
  }

  void take(double step) {
    constexpr double verified_steps = 10;
    // The offset keeps the thresholds off round times, where rounding could skip one.
    const auto samples_by = [&](double t) {
      return std::floor(verified_steps * t / config_.end + 1 / pi);
    };
    State& state = now_.state;
    std::optional<State> before;
    if (options_.verify && samples_by(time() + step) > samples_by(time())) before = state;
    advance_in_place(simulation_.stepper(), state, spare_, step);
    now_.since_frame += step;
    if (before) verifier_.compare(*before, state, step);
    if (!state.flagged.empty())
      writer_->add_flagged(state.flagged[state.counters.steps % state.flagged.size()]);
  }

  void recycle_vesicles() {
    if (!config_.flow.recycling) return;
    try {
      recycle(*config_.flow.recycling, simulation_.suspension(), now_.state.shapes, now_.shifts);
    } catch (const StepFailure& failure) {
      stop(fmt::format("{} (leave more room upstream of the inlet, or use fewer vesicles)",
                       failure.what()),
           false);
    }
  }

  /// Frames that come fast are saved together, which keeps saving to a twentieth of the time.
  void save_if_due() {
    constexpr double shortest_wait = 0.2;  // seconds
    constexpr double longest_wait = 60;
    constexpr std::size_t most_queued = 8U << 20U;
    const double waited = progress_->seconds() - saved_at_;
    const bool has_frames = frame_time_ > saved_time_;
    if (waited > std::max(has_frames ? shortest_wait : longest_wait, 20 * save_seconds_)) {
      save(!has_frames);
    } else if (writer_->queued_bytes() > most_queued) {
      write([&] { return writer_->unload(); });
    }
  }

  void save(bool with_state) {
    write([&] {
      writer_->save(with_state && now_.since_frame > 0 ? std::optional(now_) : std::nullopt);
      return true;
    });
  }

  /// `writing` returns whether the run file now holds every frame.
  void write(const std::function<bool()>& writing) {
    const InPhase phase(Phase::output);
    const double began = progress_->seconds();
    try {
      if (!writing()) return;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(
          fmt::format("{} (it holds the frames up to t = {:g}, and --resume goes on from there)",
                      error.what(), saved_time_));
    }
    saved_time_ = frame_time_;
    saved_at_ = progress_->seconds();
    save_seconds_ = saved_at_ - began;
  }

  [[noreturn]] void stop(const std::string& cause, bool can_go_on) {
    save(can_go_on);
    throw std::runtime_error(
        fmt::format("stopped at t = {:g}: {}. {} holds the frames up to t = {:g}{}", time(), cause,
                    options_.out.string(), frame_time_,
                    can_go_on ? " and a checkpoint; --resume goes on from there" : ""));
  }

  void summarise(double seconds) const {
    const Counters& counters = now_.state.counters;
    const std::size_t count = now_.state.shapes.size();
    fmt::print("{} vesicle{} to t = {:g} in {} steps ({} retried), {:.1f} s; {} contacts", count,
               count == 1 ? "" : "s", frame_time_, counters.steps, counters.retries, seconds,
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
  std::optional<Progress> progress_;
  Midway now_;
  State spare_;
  double frame_time_ = 0;  ///< of the last frame
  double saved_time_ = 0;  ///< of the last frame in the file
  double saved_at_ = 0;    ///< by the clock, like the next
  double save_seconds_ = 0;
};

}  // namespace

double frame_interval(const RunConfig& config, std::optional<double> fixed_step) {
  const double hundredth = config.end / 100;
  return config.source.section("time").positive(
      "save_every",
      fixed_step ? *fixed_step * std::max(1.0, std::round(hundredth / *fixed_step)) : hundredth);
}

void run_simulation(const RunConfig& config, const RunOptions& options) {
  prepare_output(options.out, options.overwrite || options.resume);
  const std::optional<RunConfig> unsmoothed =
      options.resume ? without_smoothing(options.out, config) : std::nullopt;
  Run(unsmoothed ? *unsmoothed : config, options).to_end();
}

}  // namespace mlarm
