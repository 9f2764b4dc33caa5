#pragma once

// Internal: this header may change in any release.

#include "state/history.hpp"
#include "storage/hdf5_file.hpp"

namespace mlarm {

/// Writes a history that is not empty into a group, replacing any that is there.
void write_history(Hdf5File& file, const std::string& group, const History& history);

/// Returns an empty history if the file has no such group.
History read_history(const Hdf5File& file, const std::string& group);

}  // namespace mlarm
