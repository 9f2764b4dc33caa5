#pragma once

#include <functional>

#include "io/run_file.hpp"

namespace mlarm {

/// A subcommand of `analyze`: a table of numbers measured from a run.
struct RunTable {
  std::string name;
  std::string summary;
  std::function<std::string(const RunReader&)> csv;
};

const std::vector<RunTable>& run_tables();

}  // namespace mlarm
