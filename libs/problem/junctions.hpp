#pragma once

// Internal: this header may change in any release.

#include "problem/device.hpp"

namespace mlarm {

/// Recycling for any number of inlets and outlets.
///
/// A vesicle that comes near to an outlet goes back to the inlet that it came from. It takes the
/// place across the flow, and the tilt, that it last had in that inlet's straight channel. So the
/// inlet's flow develops as in a long channel, and knows nothing of the outlets. Every other
/// vesicle comes back on the mirrored side.
///
/// While the flow runs backwards, a vesicle leaves by an inlet, and comes back where most flows in.
/// As outlets, the inlets are numbered after the true ones.
class Junctions {
 public:
  explicit Junctions(const FlowConfig& flow);

  /// Brings the history's visits up to date with the shapes at its newest time.
  void follow(const std::vector<Curve>& shapes, const Suspension& suspension,
              History& history) const;

  /// Moves the vesicles that have come to an outlet, and lists their passages. A vesicle waits if
  /// its place is taken, and at last goes aside. Throws StepFailure if even then there is no room.
  /// `openings` have the flow rates of that moment.
  std::vector<RigidMove> feed_back(const Suspension& suspension,
                                   const std::vector<Opening>& openings, std::vector<Curve>& shapes,
                                   History& history) const;

 private:
  struct Mouth {
    /// In a frame whose x leads into the device.
    Complex local(Complex point) const { return (point - middle) * std::conj(inward); }

    Complex middle;
    Complex inward;
    double width = 0;
    double straight = 0;      ///< how far its channel goes on unchanged
    std::size_t opening = 0;  ///< among those of the wall
  };

  std::optional<RigidMove> place(std::size_t vesicle, const Mouth& outlet, const Mouth& inlet,
                                 bool urgent, const Suspension& suspension,
                                 const std::vector<Curve>& shapes, const History& history) const;

  std::vector<Mouth> inlets_;
  std::vector<Mouth> outlets_;
};

}  // namespace mlarm
