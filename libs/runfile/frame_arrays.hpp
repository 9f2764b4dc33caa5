#pragma once

// Internal: this header may change in any release.

#include "problem/suspension.hpp"
#include "storage/hdf5_file.hpp"

// The arrays `position` and `tension` of a run file, which have as many points as the finest
// membrane of any frame. Under a `prefix` they are those of another kind, which has no tension.

namespace mlarm {

struct FrameShapes {
  std::vector<Curve> shapes;
  std::vector<ScalarField> tension;
};

Index most_points(const std::vector<Curve>& shapes);

/// The same membranes, each at this many points.
FrameShapes at_points(FrameShapes frame, Index points);

void create_frame_arrays(Hdf5File& file, const std::string& prefix, std::size_t vesicles,
                         std::size_t points);

/// Appends frames. Where one needs more points than the arrays have, those before it get them too.
/// The numbers in the file do not depend on how many frames are appended at a time.
void append_frames(Hdf5File& file, const std::string& prefix, std::size_t first,
                   const std::vector<FrameShapes>& frames);

FrameShapes read_frame(const Hdf5File& file, std::size_t frame, const std::string& prefix = "");

}  // namespace mlarm
