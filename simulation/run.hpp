#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "loop/run_loop.hpp"
#include "runfile/run_file.hpp"
#include "simulation/simulation.hpp"

namespace mlarm {

class PlaneEngine;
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

/// A simulation under way. It prints nothing and writes no file; observers do that.
class Run {
 public:
  /// Throws InputError if a value is wrong, or if the model does not fit the problem.
  Run(const Problem& problem, const RunSettings& settings);
  explicit Run(const RunConfig& config, bool cuda = false);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  /// Observers are called in the order in which they were added. `observer` must live for as long
  /// as the run is advanced.
  void watch(Observer& observer);

  /// Calls a function at each frame.
  void watch(std::function<void(Run&)> at_frame);

  /// Goes on for this long, even past the settings' end. It returns false if an observer stopped it
  /// sooner. Throws RunFailure if no step succeeds, or if a vesicle reaches an outlet.
  bool advance(double duration) { return loop_->advance(duration); }

  /// Like `advance`, up to the settings' end.
  bool to_end() { return loop_->to_end(); }

  /// For an observer: makes `advance` or `to_end` return before the next step. They may be called
  /// again afterwards.
  void stop() { loop_->stop(); }

  double time() const { return loop_->engine().time(); }
  const State& state() const { return now().state; }

  /// The state, with its time since the last frame and the distances that recycling has moved the
  /// vesicles back.
  const Midway& now() const;

  /// The time of the last frame.
  double frame_time() const { return loop_->engine().clock.frame_time(); }

  /// Puts the run where a checkpoint left it.
  void restore(double frame_time, Midway now);

  const Simulation& simulation() const;
  const Problem& problem() const;

  /// With `save_every` filled in, and the tolerance or else the order.
  const RunSettings& settings() const;

  /// The config that the run came from, or null.
  const RunConfig* config() const;

  /// Tells the user, once for each `topic`, that the result may be wrong.
  void warn(const std::string& topic, const std::string& detail) {
    loop_->engine().warnings.add(topic, detail);
  }

  /// The warnings so far, each a line that begins with `warning:`. They are also sent as notices.
  const std::vector<std::string>& warnings() const { return loop_->engine().warnings.lines(); }

  /// For mlarm's own observers. The loop's interface may change in any release.
  RunLoop& loop() const { return *loop_; }

 private:
  std::unique_ptr<PlaneEngine> engine_;
  std::unique_ptr<RunLoop> loop_;
  std::vector<std::unique_ptr<Observer>> own_observers_;
  std::vector<std::unique_ptr<Watcher>> relays_;  ///< from the loop to each observer
};

/// The settings' `save_every`, or else about a hundredth of the run in whole steps of `fixed_step`.
double frame_interval_for(const RunSettings& settings, std::optional<double> fixed_step);

}  // namespace mlarm
