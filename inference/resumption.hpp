#pragma once

#include "inference/simulation.hpp"
#include "io/run_file.hpp"

namespace mlarm {

/// Throws an InputError that names what differs, unless `stored` is a run of this config. Only when
/// to stop and to save may change.
void check_same_run(const RunReader& stored, const RunConfig& config, const Simulation& simulation);

}  // namespace mlarm
