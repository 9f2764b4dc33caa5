#pragma once

#include "datagen/generate.hpp"

namespace mlarm {

/// Whether `mpirun` or `srun` started this process as one of several.
bool started_as_rank();

/// Each rank makes a shard, and then rank 0 merges them. The ranks must share the file system. If
/// one throws, its exit makes the launcher end the others. Throws InputError in a build without
/// MPI.
void generate_on_ranks(const DatagenSettings& settings, const DatagenOutput& output);

}  // namespace mlarm
