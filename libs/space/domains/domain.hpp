#pragma once

// Internal: this header may change in any release.

#include "space/surface/lattice.hpp"
#include "space/surface/nearest.hpp"

namespace mlarm::space {

/// Where the fluid is. It is unbounded, or above a wall at y = 0, or periodic. A tube and a duct,
/// which are channels, repeat along x. They and a box are centred on the origin.
struct Domain {
  enum Kind { unbounded, wall, tube, duct, box };

  bool is_channel() const { return kind == tube || kind == duct; }
  bool is_periodic() const { return kind >= tube; }

  /// Of one period.
  double volume() const { return size.prod() * (kind == tube ? pi / 4 : 1); }

  Lattice lattice() const;

  /// A duct has one for each side.
  Index walls() const;

  /// The nearest point of a wall. Its normal points into the fluid, and it has no label.
  Foot foot(Index which, const Vector& point) const;

  /// To the nearest wall; negative beyond it.
  double distance(const Vector& point) const;

  Domain scaled(double factor) const { return {kind, factor * size, factor * row_offset}; }

  Kind kind = unbounded;
  Vector size = Vector::Zero();  ///< of a period, along each axis
  double row_offset = 0;         ///< by which the row of boxes above has slid along x
};

/// The flow of an empty channel, where the pressure falls by the viscosity in each unit of length.
struct Poiseuille {
  /// The velocity, which is along x, and its derivatives by y and by z.
  Vector at(const Vector& point) const;

  double flow_rate() const;

  Domain channel;
};

}  // namespace mlarm::space
