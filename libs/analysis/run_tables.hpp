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

/// Like `RunTable`, for a table that heeds the times of a `Selection`.
struct SelectionTable {
  /// Which other parts of the selection it heeds.
  struct Takes {
    bool across = false;
    bool bins = false;
    bool kind = false;
    bool means = false;
    bool population = false;
  };

  std::string name;
  std::string summary;
  std::function<std::string(const SavedRun&, const Selection&)> csv;
  Takes takes = {};
};

const std::vector<SelectionTable>& selection_tables();

/// From x, y, radius or no word. Throws InputError for any other.
Across across_named(const std::string& name);

/// Null for `vesicles`. Throws InputError if there is no such kind.
const ParticleKind* kind_named(const std::string& name);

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
