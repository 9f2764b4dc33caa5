#pragma once

#include <functional>
#include <vector>

#include "geometry/pack.hpp"

namespace mlarm {

/// Viscosity contrast for a pack of vesicles, from operators that know none. A membrane that moves
/// at u feels its interior as the flow −(λ − 1)K u, with K as in `double_layer_matrix`. So
///
///     u + (λ − 1) V K u = V w + u_self,
///
/// where V and u_self are those of λ = 1. The eigenvalues lie between 1 and λ, and a few products
/// with V solve it. Fields are values at the points.
class InteriorPack {
 public:
  /// Overwrites a flow w with V w.
  using Advection = std::function<void(std::span<Complex4>)>;

  /// What a solve keeps, so that the next at these shapes starts close.
  struct Memory {
    std::vector<Complex4> change;  ///< u less the right side; empty before the first solve
    Real4 squared_tolerance;
  };

  void assign(PackView shape_spectrum, PackView self_velocity, const Real4& contrast);

  /// (λ − 1)K u.
  Pack drag(PackView velocity) const;

  /// Overwrites the background w with the membrane's whole velocity u.
  void solve(std::span<Complex4> flow, const Advection& advect, Memory& memory) const;

  PackView self_velocity() const { return self_velocity_; }
  const Real4& contrast() const { return contrast_; }

 private:
  std::vector<Complex4> points_;
  std::vector<Complex4> normals_;  ///< (λ − 1) n ds/π
  std::vector<Complex4> self_velocity_;
  Real4 contrast_;
};

}  // namespace mlarm
