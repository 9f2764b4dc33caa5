#pragma once

#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

// The library for three dimensions. Each random case is run at several low degrees and at a high
// one, and the label of a shape is the height of the finer surface above it.

namespace mlarm {

/// Runs those of a shard's cases that are not yet in `parts`. Returns the file of each.
std::vector<Path> run_surface_cases(const DatagenSettings& settings, const Path& parts,
                                    Shard shard = {});

/// Joins the files of all cases.
void write_surface_data_set(const DatagenSettings& settings, const std::vector<Path>& cases,
                            const Path& path);

}  // namespace mlarm
