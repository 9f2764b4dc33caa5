#pragma once

#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

namespace mlarm {

struct DatagenOutput {
  Path file;
  bool overwrite = false;
  /// Where finished pieces wait, so that the same command goes on after a kill. If empty it is
  /// FILE.parts, which is removed at the end; a folder given here keeps its trajectories.
  Path parts;
};

/// Builds the shape library, labels it and writes the data set. The file appears only when whole.
void generate_data_set(const DatagenSettings& settings, const DatagenOutput& output);

/// Runs and labels one shard's share of the trajectories, into the parts folder.
void generate_shard(const DatagenSettings& settings, const DatagenOutput& output, Shard shard);

/// Writes the very data set that `generate_data_set` would, from the shards' work. It removes the
/// duplicates among them, and makes up for those itself. Throws InputError if a shard is missing.
void merge_shards(const DatagenSettings& settings, const DatagenOutput& output, std::size_t shards);

/// For one of several processes that share only the file system. It makes its `own` shard, and then
/// any that no other has taken. The last to finish merges them. So the data set gets written
/// however many of the others there really are.
void generate_together(const DatagenSettings& settings, const DatagenOutput& output, Shard own);

}  // namespace mlarm
