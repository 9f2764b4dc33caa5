#pragma once

#include <functional>

#include "analysis/saved_run.hpp"

namespace mlarm {

/// A subcommand of `analyze`: a table of numbers measured from a run.
struct RunTable {
  std::string name;
  std::string summary;
  std::function<std::string(const RunReader&)> csv;
};

const std::vector<RunTable>& run_tables();

// Tables of chosen frames; docs/analysis.md defines their columns.

std::string motion_table(const SavedRun& run, const Selection& selection);
std::string viscosity_table(const SavedRun& run, const Selection& selection);
std::string distribution_table(const SavedRun& run, const Selection& selection);
std::string layer_table(const SavedRun& run, const Selection& selection);
std::string particle_table(const SavedRun& run, const Selection& selection,
                           const ParticleKind& kind);
std::string tracer_table(const SavedRun& run, const Selection& selection);
std::string flow_table(const SavedRun& run, const Selection& selection);
std::string haematocrit_table(const SavedRun& run, const Selection& selection);
std::string passage_table(const SavedRun& run, const Selection& selection);
std::string velocity_profile_table(const SavedRun& run, const Selection& selection);
std::string wall_stress_table(const SavedRun& run, const Selection& selection);

}  // namespace mlarm
