#pragma once

// Internal: this header may change in any release.

#include "problem/suspension.hpp"
#include "storage/hdf5_file.hpp"

namespace mlarm {

/// What a run file holds of a domain beside its walls' points and velocities. The drives have no
/// imposed flows, since those are functions.
struct StoredDomain {
  Periodicity periodicity;
  std::vector<Drive> drives;
};

void write_domain(Hdf5File& file, const StoredDomain& domain);

/// `wall_points` is the number of points on all walls.
StoredDomain read_domain(const Hdf5File& file, Index wall_points);

}  // namespace mlarm
