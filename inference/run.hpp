#pragma once

#include <functional>

#include "io/run_config.hpp"

namespace mlarm {

struct RunOptions {
  Path out;
  bool overwrite = false;
  bool resume = false;
  bool cuda = false;
  bool verify = false;
  /// Asked before each step. If it says yes, the run ends with an error and can be resumed.
  std::function<bool()> interrupted = [] { return false; };
  bool profile = false;  ///< print where the time went
};

/// Runs a configuration to its end: writes the run file, shows progress and prints a summary.
void run_simulation(const RunConfig& config, const RunOptions& options);

}  // namespace mlarm
