#pragma once

#include "runfile/run_file.hpp"
#include "simulation/simulation.hpp"

namespace mlarm {

/// Throws an InputError that names what differs, unless `stored` is a run of this config. Only when
/// to stop and to save may change.
void check_same_run(const RunReader& stored, const RunConfig& config, const Simulation& simulation);

/// Like `check_same_run`, for plain values. `read` is the config that they came from, or null.
void check_same_problem(const RunReader& stored, const Problem& problem,
                        const RunSettings& settings, const Simulation& simulation,
                        const RunConfig* read);

/// A run may be from a release that had no error control, or that did not smooth pixel outlines. If
/// the run file `stored` began otherwise than `config` would today, this is the config that it had.
std::optional<RunConfig> as_begun(const Path& stored, const RunConfig& config);

}  // namespace mlarm
