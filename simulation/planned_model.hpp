#pragma once

// Internal: this header may change in any release.

#include <string>
#include <vector>

#include "storage/files.hpp"

namespace mlarm {

/// What is known of a model before its data are made.
struct PlannedModel {
  std::string kind;
  double least_reduced_area = 0;
  double most_reduced_area = 0;
};

/// Throws InputError if the run of this config would refuse such a model, or would not use it.
void check_planned_model(const Path& file, std::vector<std::string> overrides,
                         const PlannedModel& plan);

}  // namespace mlarm
