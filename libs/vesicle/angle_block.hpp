#pragma once

// Internal: this header may change in any release.

#include "particle/block.hpp"
#include "vesicle/block_equations.hpp"

namespace mlarm {

/// One vesicle's implicit response to its background flow w, with the geometry frozen.
///
/// With the tangent t, the membrane's resultant is F = (s + iq)·t. The shear force is q = −κθ_ss,
/// and s = σ + κθ_s² holds the tension. The membrane does not stretch, so its velocity obeys
/// u_s = iωt, where ω is the rate at which θ changes. The unknowns s and ω solve the derivative
/// along the membrane of
///
///     u + (λ − 1)·K u = w + 𝒮[F_s],
///
/// at the points. The shear force is taken at the new angle, `start` + `weight`·ω. So is the
/// turning of a known tension, which would otherwise limit the step in a strong flow.
///
/// F is taken less the pressure that balances the bending best; see inner_pressure.hpp. In a step
/// that is longer than the shape takes to relax, that pressure and its part of s are taken at the
/// new angle too. The step is then one of Newton's method for the shape at rest, and may have any
/// length.
class AngleBlock {
 public:
  using Setting = Block::Setting;
  using Response = Block::Response;

  /// Builds the equations, in the memory that it has. It factorises them, unless `inverses` knows
  /// them. The block is then learned, and the caller must have that source fill its `inverse`.
  void assign(const Setting& setting);

  /// A block stops being learned, and is factorised after all, if its inverse proves poor.
  bool is_learned() const { return equations_.is_iterated(); }
  ApproximateInverse& inverse() { return equations_.inverse; }
  BlockEquations& equations() { return equations_; }

  /// These three are as in `Block`.
  void respond(std::span<const Complex> background, bool with_forcing, double bound, Layer& layer,
               Response* response);

  VectorField velocity(const Response& response) const;

  double neck() const { return neck_; }

 private:
  template <typename Real>
  void build(const Traced& frozen, const ScalarField& turning, Real* columns);
  template <typename Real>
  bool set_equations(const Traced& frozen, const ScalarField& turning, bool iterated);
  bool start_iteration(const Setting& setting, double tautness);
  Complex drift_in(std::span<const Complex> background, const Layer& layer) const;

  VectorField tangent_;
  double radius_ = 0;  ///< L/2π
  double viscosity_ = 0;
  double contrast_ = 1;
  double neck_ = 0;
  double pressure_ = 0;          ///< that the unknowns leave out
  Series pressure_axial_force_;  ///< and its part of s
  ImplicitShear implicit_;
  ScalarField tautness_;     ///< from ω to q, at each point
  ScalarField known_shear_;  ///< q at ω = 0
  ScalarField known_flow_;   ///< what that adds to the right side
  VectorField mean_log_;     ///< the two kernels that give the mean velocity
  VectorField mean_turn_;
  VectorField guess_;  ///< the series of s and ω, from which a learned block starts
  BlockEquations equations_;
};

}  // namespace mlarm
