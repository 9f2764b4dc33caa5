#pragma once

#include <chrono>

#include "loop/recording.hpp"
#include "simulation/run.hpp"

namespace mlarm {

/// An observer that writes a run's frames and checkpoints to a run file. The file is up to date
/// whenever the run pauses, and another job cannot write it while the recorder lives.
class Recorder final : public Observer {
 public:
  /// What to do if the file exists: `refuse`, `overwrite` or `resume`. To resume puts the run where
  /// the file's checkpoint left it, and is refused unless the file holds a run of the same problem.
  using IfExists = Recording::IfExists;

  explicit Recorder(Path path, IfExists if_exists = IfExists::refuse)
      : recording_(std::move(path), if_exists) {}

  /// Whether the run goes on from the file's checkpoint.
  bool has_resumed() const { return recording_.has_resumed(); }

  void at_start(Run& run) override { recording_.at_start(run.loop()); }
  void before_step(Run& run, double duration) override {
    recording_.before_step(run.loop(), duration);
  }
  void after_step(Run& run, double duration) override {
    recording_.after_step(run.loop(), duration);
  }
  void at_frame(Run& run) override { recording_.at_frame(run.loop()); }
  void at_pause(Run& run, bool failed) override { recording_.at_pause(run.loop(), failed); }
  void while_checking(Run& run) override { recording_.while_checking(run.loop()); }

 private:
  Recording recording_;
};

}  // namespace mlarm
