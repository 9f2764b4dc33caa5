#pragma once

// Internal: this header may change in any release.

namespace mlarm {

/// While it lives, no other thread calls HDF5 on mlarm's behalf. Turns may nest.
///
/// HDF5 is often built without thread safety, as on clusters, and then even calls on different
/// files corrupt each other. A build with it takes one lock around each call, so no speed is lost.
class Hdf5Turn {
 public:
  Hdf5Turn();
  Hdf5Turn(const Hdf5Turn&) = delete;
  Hdf5Turn& operator=(const Hdf5Turn&) = delete;
  ~Hdf5Turn();
};

/// Whether the HDF5 of this process guards itself against callers that take no turn.
bool hdf5_is_thread_safe();

}  // namespace mlarm
