#pragma once

// Internal: this header may change in any release.

#include "loop/job.hpp"

namespace mlarm {

struct CommandOptions {
  /// Asked before each step. If it says yes, the run saves its state and ends with an error.
  std::function<bool()> interrupted = [] { return false; };
  bool profile = false;  ///< print where the time went
  bool strict = false;   ///< after a warning or a failed verdict, end with an AccuracyFailure
};

/// What a command line does with a job that has a run file. It sets the job up and runs it to its
/// end, shows the progress, and prints a summary and any verdict.
void run_job(const std::function<std::unique_ptr<Job>()>& set_up, const CommandOptions& options);

}  // namespace mlarm
