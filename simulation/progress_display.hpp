#pragma once

#include "simulation/run.hpp"
#include "support/progress.hpp"

namespace mlarm {

/// An observer that shows, on the standard error, how far a run is from its end.
class ProgressDisplay final : public Observer {
 public:
  void before_step(Run& run, double /*duration*/) override {
    if (!progress_) progress_.emplace("simulating", share_done(run));
  }
  void after_step(Run& run, double /*duration*/) override {
    if (progress_) progress_->update(share_done(run));
  }
  void at_pause(Run& /*run*/, bool /*failed*/) override { progress_.reset(); }

 private:
  static double share_done(const Run& run) { return run.time() / run.settings().end; }

  std::optional<Progress> progress_;
};

}  // namespace mlarm
