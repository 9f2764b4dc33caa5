#pragma once

// Internal: this header may change in any release.

#include "stokes/domain.hpp"

namespace mlarm {

/// The flow rate Q that a pressure drop drives between the ends of an enclosed channel.
///
/// The drop is the power per flow rate, ∮ σ(u)n·U ds, where U is the walls' velocity at Q = 1 and n
/// points out of the fluid. The flow u is Q times the empty channel's flow u₁, plus the particles'
/// free flow v, plus the answer to v of walls at rest. By the reciprocal theorem the drop is then
///
///     R·Q + ∮ σ(v)n·U ds − ∮ σ(u₁)n·v ds,
///
/// with the empty channel's resistance R. All is at unit viscosity.
class PressureDrive {
 public:
  /// `empty` is the domain's solution without particles. Its steady velocity carries a flow rate of
  /// `unit`, which is 1 or −1. The drop over the `spare_resistance` does not count.
  PressureDrive(const Domain& domain, const Domain::Solution& empty, double unit,
                double spare_resistance);

  /// For the drop that is the driving's `forcing`. The arguments are those of `Domain::respond`.
  double flow_rate(std::span<const Complex> incident, const Dipoles& particles,
                   const Driving& driving) const;

  const double unit;

 private:
  // σn ds = −4iφ′ dy + 2i du. The last term is the same in both integrals, and is left out.
  VectorField empty_forces_;  ///< of u₁, at the points of all walls
  VectorField ends_;          ///< the points at which U is not 0
  VectorField end_weights_;   ///< there, −4i dy·Ū
  double resistance_;
};

}  // namespace mlarm
