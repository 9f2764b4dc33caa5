#pragma once

// Internal: this header may change in any release.

#include "loop/recording.hpp"

namespace mlarm {

/// A run as the executable and Python both set it up: an engine in a loop, with its run file and
/// its verification.
class Job {
 public:
  struct Options {
    std::optional<Path> out;
    Recording::IfExists if_exists = Recording::IfExists::refuse;
    bool verify = false;
  };

  /// The engine is made only once the run file is known to be free, since that may take long.
  Job(const Options& options, const std::function<std::unique_ptr<Engine>()>& make_engine);

  RunLoop& loop() { return loop_; }
  const Engine& engine() const { return *engine_; }
  const Options& options() const { return options_; }
  bool has_resumed() const { return recording_ && recording_->has_resumed(); }

  /// Null unless it was asked for.
  const Verification* verification() const { return verification_.get(); }

 private:
  Options options_;
  std::unique_ptr<Recording> recording_;
  std::unique_ptr<Engine> engine_;
  RunLoop loop_;
  std::unique_ptr<Verification> verification_;
};

}  // namespace mlarm
