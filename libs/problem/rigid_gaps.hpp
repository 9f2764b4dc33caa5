#pragma once

// Internal: this header may change in any release.

#include <optional>

#include "geometry/contact.hpp"
#include "geometry/lattice.hpp"
#include "particle/kind.hpp"

// The gaps between rigid bodies, and between those and walls. They are measured on the smooth
// curves, since the film in such a gap may be far thinner than the sag of a polygon's edge.

namespace mlarm {

/// A place where a rigid body is closer to another one, or to a wall, than it is nearby.
struct RigidGap {
  std::size_t body;
  std::optional<std::size_t> other;  ///< none for a wall
  Complex place;                     ///< on the body
  Complex away;                      ///< the direction in which the body would widen the gap
  double width;                      ///< negative where they have crossed
  Complex shift;                     ///< from the other body to its image at this place

  /// On the other body itself.
  Complex other_place() const { return place - width * away - shift; }
};

/// The rigid bodies among some shapes, and what surrounds them.
struct RigidScene {
  /// Every gap up to about `reach`.
  std::vector<RigidGap> gaps(const std::vector<Curve>& shapes, double reach) const;

  /// Moves bodies aside until no gap is below half of `width`. Throws StepFailure if they jam.
  void hold_apart(std::vector<Curve>& shapes, double width) const;

  std::vector<std::size_t> bodies;  ///< their places among the shapes
  const std::vector<Barrier>& walls;
  Lattice lattice;
};

/// The places of the rigid bodies in a list of so many vesicles and then the `others`.
std::vector<std::size_t> rigid_places(std::size_t vesicles, const std::vector<Particle>& others);

}  // namespace mlarm
