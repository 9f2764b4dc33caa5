#pragma once

#include "datagen/generate.hpp"

namespace mlarm {

/// Whether `mpirun` or `srun` started this process as one of several.
bool started_as_rank();

/// Each process makes a shard, and one then merges them. They must share the file system. Under
/// `mpirun` they meet through MPI, if the build has it, and otherwise through their files.
void generate_on_ranks(const DatagenSettings& settings, const DatagenOutput& output);

}  // namespace mlarm
