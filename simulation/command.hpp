#pragma once

#include <functional>

#include "config/run_config.hpp"
#include "storage/resources.hpp"

// What the program `simulate` does. To step a problem without a file or any printing, see `Run`.

namespace mlarm {

struct RunOptions {
  Path out;
  bool overwrite = false;
  bool resume = false;
  bool cuda = false;
  bool verify = false;
  /// Asked before each step. If it says yes, the run saves its state and ends with an error.
  std::function<bool()> interrupted = [] { return false; };
  bool profile = false;  ///< print where the time went
  bool strict = false;   ///< after a warning or a failed verdict, end with an AccuracyFailure
};

/// Runs a configuration to its end: writes the run file, shows progress and prints a summary.
void run_simulation(const RunConfig& config, const RunOptions& options);

/// Instead of that: sets the run up, draws its start beside `options.out` as NAME.check.png, and
/// prints what the run would take, from a few of its steps.
void check_simulation(const RunConfig& config, const RunOptions& options);

/// `time.save_every`, by default about a hundredth of the run in whole steps of `fixed_step`.
double frame_interval(const RunConfig& config, std::optional<double> fixed_step);

}  // namespace mlarm
