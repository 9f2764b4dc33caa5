#pragma once

// Internal: this header may change in any release.

#include "loop/engine.hpp"

namespace mlarm {

class RunLoop;

/// Something that watches a loop, and may stop it. The calls are those of the public `Observer`,
/// where simulation/run.hpp explains them.
class Watcher {
 public:
  virtual ~Watcher() = default;

  virtual void at_start(RunLoop& /*loop*/) {}
  virtual void before_step(RunLoop& /*loop*/, double /*planned*/) {}
  virtual void while_checking(RunLoop& /*loop*/) {}
  virtual void after_step(RunLoop& /*loop*/, double /*duration*/) {}
  virtual void at_frame(RunLoop& /*loop*/) {}
  virtual void at_pause(RunLoop& /*loop*/, bool /*failed*/) {}
};

/// What `--verify` does: it follows a run with a tighter one, and compares the two.
class Verification : public Watcher {
 public:
  /// Whether the run has kept its bound so far, as far as that could be checked.
  virtual bool holds() const = 0;

  /// Its last line begins with `verify: holds` or `verify: fails`.
  virtual std::string report(bool run_is_complete) const = 0;
};

/// Steps an engine from frame to frame, and tells the watchers.
class RunLoop {
 public:
  /// `engine` must outlive the loop.
  explicit RunLoop(Engine& engine) : engine_(engine) {}

  /// Watchers are called in the order in which they were added. Each must live for as long as the
  /// loop is advanced.
  void watch(Watcher& watcher);

  /// These two return false if a watcher stopped them sooner. They throw RunFailure.
  bool advance(double duration);
  bool to_end() { return go_to(engine_.clock.end(), true); }

  /// Makes those two return before the next step. They may be called again afterwards.
  void stop() { stop_asked_ = true; }

  /// Lets the loop go on after a failure, once its engine has been restored.
  void forget_failure() { failed_ = false; }

  Engine& engine() const { return engine_; }

 private:
  bool go_to(double target, bool ends_with_frame);
  bool step_through(const FrameClock::Leg& leg);

  Engine& engine_;
  std::vector<Watcher*> watchers_;
  bool stop_asked_ = false;
  bool failed_ = false;
};

}  // namespace mlarm
