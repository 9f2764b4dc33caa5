#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "runfile/run_file.hpp"
#include "simulation/simulation.hpp"

namespace mlarm {

class Run;

/// Something that watches a run, and may stop it. Override the calls that you need.
class Observer {
 public:
  virtual ~Observer() = default;

  /// When it is added to the run.
  virtual void at_start(Run& /*run*/) {}

  /// With error control a step may reach past a frame, and is then seen in two or more parts. Its
  /// `duration` beforehand is the one that is planned.
  virtual void before_step(Run& /*run*/, double /*duration*/) {}
  virtual void after_step(Run& /*run*/, double /*duration*/) {}

  /// At each multiple of `save_every` after time 0, and at the end.
  virtual void at_frame(Run& /*run*/) {}

  /// Whenever `advance` or `to_end` returns or throws. After a failure the run cannot go on, and
  /// its state is not to be trusted.
  virtual void at_pause(Run& /*run*/, bool /*failed*/) {}

  /// Again and again while the run checks its own error or refines its walls, which may take as
  /// long as all of the run so far. Its time stands still then, but it may be stopped or saved as
  /// before a step.
  virtual void while_checking(Run& /*run*/) {}
};

/// A run that could not go on. The message gives the time and the cause.
class RunFailure : public std::runtime_error {
 public:
  RunFailure(double time, const std::string& cause)
      : std::runtime_error(fmt::format("stopped at t = {:g}: {}", time, cause)) {}
};

/// A simulation under way. It prints nothing and writes no file; observers do that.
class Run {
 public:
  /// Throws InputError if a value is wrong, or if the model does not fit the problem.
  Run(const Problem& problem, const RunSettings& settings);
  explicit Run(const RunConfig& config, bool cuda = false);

  /// Observers are called in the order in which they were added. `observer` must live for as long
  /// as the run is advanced.
  void watch(Observer& observer);

  /// Calls a function at each frame.
  void watch(std::function<void(Run&)> at_frame);

  /// Goes on for this long, even past the settings' end. It returns false if an observer stopped it
  /// sooner. Throws RunFailure if no step succeeds, or if a vesicle reaches an outlet.
  bool advance(double duration);

  /// Like `advance`, up to the settings' end.
  bool to_end();

  /// For an observer: makes `advance` or `to_end` return before the next step. They may be called
  /// again afterwards.
  void stop() { stop_asked_ = true; }

  double time() const { return frame_time_ + now_.since_frame; }
  const State& state() const { return now().state; }

  /// The state, with its time since the last frame and the distances that recycling has moved the
  /// vesicles back.
  const Midway& now() const;

  /// The time of the last frame.
  double frame_time() const { return frame_time_; }

  /// Puts the run where a checkpoint left it.
  void restore(double frame_time, Midway now);

  const Simulation& simulation() const { return simulation_; }
  const Problem& problem() const { return problem_; }

  /// With `save_every` filled in, and the tolerance or else the order.
  const RunSettings& settings() const { return settings_; }

  /// The config that the run came from, or null.
  const RunConfig* config() const { return config_.get(); }

  /// Tells the user, once for each `topic`, that the result may be wrong.
  void warn(const std::string& topic, const std::string& detail);

  /// The warnings so far, each a line that begins with `warning:`. They are also sent as notices.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void set_up(const RunSettings& given);
  bool is_at_step_end() const { return now_.state.history.times[0] <= now_.state.time; }
  bool set_up_walls();
  bool check_error();
  bool follow_steps_to(double target);
  bool go_to(double target, bool ends_with_frame);
  bool step_through(double span);
  void take_step(double duration);
  double on_grid(double time) const;

  RunSettings settings_;
  Simulation simulation_;
  Problem problem_;
  std::unique_ptr<const RunConfig> config_;
  double interval_ = 0;  ///< between frames
  std::vector<Observer*> observers_;
  std::vector<std::unique_ptr<Observer>> own_observers_;
  std::size_t device_observers_ = 0;  ///< they stay last in `observers_`
  mutable Midway now_;                ///< empty until it is first needed, since a start is costly
  State spare_;
  std::vector<std::string> warnings_;
  double frame_time_ = 0;
  bool stop_asked_ = false;
  bool failed_ = false;

  friend class Recycler;
};

/// The settings' `save_every`, or else about a hundredth of the run in whole steps of `fixed_step`.
double frame_interval_for(const RunSettings& settings, std::optional<double> fixed_step);

/// Times that are closer than this, relatively, are the same.
inline constexpr double time_rounding = 1e-9;

}  // namespace mlarm
