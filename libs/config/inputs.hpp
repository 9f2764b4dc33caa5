#pragma once

// Internal: this header may change in any release.

#include "storage/section.hpp"

// What must be known of a config as a whole, before its entries are read one by one.

namespace mlarm {

/// The entries that name a `file`.
std::vector<Section> file_entries(const Section& root);

/// Gives each fill without a seed the least that no other has, so that no two draw the same
/// numbers. Returns the names of those whose seed is then not 1.
std::vector<std::string> choose_seeds(const Section& root);

/// Particles from a run in bulk shear belong to rows that have slid. This passes that offset on to
/// the config's flow, or says that it is lost.
void take_over_row_offset(const Section& root);

}  // namespace mlarm
