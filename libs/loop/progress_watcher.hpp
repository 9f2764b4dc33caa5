#pragma once

// Internal: this header may change in any release.

#include "loop/run_loop.hpp"
#include "support/progress.hpp"

namespace mlarm {

/// Shows, on the standard error, how far a run is from its end.
class ProgressWatcher final : public Watcher {
 public:
  void before_step(RunLoop& loop, double /*planned*/) override {
    if (!progress_) progress_.emplace("simulating", share_done(loop.engine()));
  }

  void after_step(RunLoop& loop, double /*duration*/) override {
    if (!progress_) return;
    const Engine& engine = loop.engine();
    progress_->set_detail(fmt::format("; {} steps, {}", engine.steps(), engine.resolution()));
    progress_->update(share_done(engine));
  }

  void at_pause(RunLoop& /*loop*/, bool /*failed*/) override { progress_.reset(); }

 private:
  static double share_done(const Engine& engine) { return engine.time() / engine.clock.end(); }

  std::optional<Progress> progress_;
};

}  // namespace mlarm
