#pragma once

// Internal: this header may change in any release.

#include <functional>

#include "stokes/coupling.hpp"

// The coupled solve, which every scheme shares. The background flow w on a vesicle is the imposed
// flow plus what all other vesicles and the walls induce. What they induce depends on their own
// background flows, so
//
//     w = imposed + coupling(forces(w)).
//
// The right side is affine in w. To evaluate it once is a sweep.

namespace mlarm {

/// The memory of a sweep, which is kept so that the next allocates nothing.
struct SweepMemory {
  using Fields = std::vector<VectorField>;

  Fields resultants, double_layers;
  Coupling::Workspace for_coupling;
  Coupling::Result induced;  ///< after a sweep, it holds the loads on the walls
};

/// One geometry's right side of that equation.
struct CoupledSystem {
  using Fields = std::vector<VectorField>;

  /// Sets `background` to the right side for the flow `guess`.
  void sweep(const Fields& guess, SweepMemory& memory, Fields& background) const;

  /// Gives each particle's resultant and double layer in a background flow.
  std::function<void(const Fields& background, Fields& resultants, Fields& double_layers)> forces;
  const Coupling& coupling;
  Index interaction_points;  ///< on each membrane of `coupling`
  const Fields& imposed;
};

struct CoupledSettings {
  /// What the residual is measured against.
  enum class Scale {
    whole,       ///< the background flow
    both_parts,  ///< the imposed and the induced flow, which may cancel in their sum
    deforming    ///< the background flow less its mean on each vesicle, with which it only drifts
  };

  double tolerance;
  int most_iterations;
  Scale scale;
  /// A cheaper system for GMRES to iterate with, or null, and how close it is to the true one.
  const CoupledSystem* rough = nullptr;
  double roughness = 0;
};

struct CoupledOutcome {
  int iterations = 0;  ///< of GMRES
  int sweeps = 0;
  bool converged = false;
};

/// Solves for the flow by GMRES, from `guess`, and leaves the solution there. It ends with a sweep
/// of the solution, so `background`, `memory` and all that `forces` writes belong to it.
CoupledOutcome solve_coupled(const CoupledSystem& system, const CoupledSettings& settings,
                             std::vector<VectorField>& guess, SweepMemory& memory,
                             std::vector<VectorField>& background);

/// Each field at another number of points.
std::vector<VectorField> at_points(const std::vector<VectorField>& fields, Index points);

}  // namespace mlarm
