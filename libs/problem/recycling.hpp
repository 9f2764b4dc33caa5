#pragma once

#include "problem/suspension.hpp"

namespace mlarm {

/// Where vesicles leave a device, and where they come back. The exit is the line through `outlet`
/// at a right angle to the way from `inlet`.
struct Recycling {
  Complex inlet;
  Complex outlet;
};

/// A turn about the mean of a curve's points, and then a translation.
struct RigidMove {
  Curve of(const Curve& curve) const {
    return curve.mean() + offset + (curve - curve.mean()) * std::polar(1.0, turn);
  }

  Complex offset = 0;
  double turn = 0;
};

/// Whether `shape`, in place of vesicle `own`, is in the fluid and `gap` away from all else.
bool has_room(const Curve& shape, std::size_t own, const std::vector<Curve>& shapes,
              const Suspension& suspension, double gap);

/// Moves each vesicle whose centroid has passed the exit back by outlet − inlet, with its shape,
/// and adds to its `shifts` what was taken from its position. If that place is taken it goes
/// further upstream, or waits; once it is 0.3 perimeters past the exit, it may also go aside.
/// Throws StepFailure if even then there is no room.
void recycle(const Recycling& recycling, const Suspension& suspension, std::vector<Curve>& shapes,
             std::vector<Complex>& shifts);

/// Like `recycle`, which leaves a tenth of a point spacing, but it leaves `gap` around a vesicle.
void recycle_with_gap(const Recycling& recycling, const Suspension& suspension, double gap,
                      std::vector<Curve>& shapes, std::vector<Complex>& shifts);

}  // namespace mlarm
