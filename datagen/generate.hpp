#pragma once

#include "datagen/settings.hpp"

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

}  // namespace mlarm
