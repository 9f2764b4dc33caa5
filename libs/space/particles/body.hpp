#pragma once

// Internal: this header may change in any release.

#include "space/particles/membrane_law.hpp"

namespace mlarm::space {

/// A particle at one degree, in units of its radius and of the fluid's viscosity.
struct Body {
  Body(const Particle& particle, double viscosity, Index its_degree);

  Kind kind() const { return law.kind; }

  /// The nearest shape that the particle can have: one of its volume, or a rigid copy of `start`.
  Series settled(Series shape) const;

  /// About the fastest at which the membrane's own forces move it.
  double relaxation_rate() const;

  static constexpr double volume = 4 * pi / 3;

  Index degree;
  double radius;  ///< of a sphere of its volume, in the problem's units
  MembraneLaw law;
  Series start, rest;  ///< cut off at the degree; `rest` is empty unless the particle is elastic
  double area = 0;     ///< of `start`
  Series pull;         ///< the force of its tweezers, for each unit of theirs; or empty
};

}  // namespace mlarm::space
