#pragma once

// Internal: this header may change in any release.

#include "particle/mechanics.hpp"
#include "vesicle/angle_form.hpp"
#include "vesicle/dense_solver.hpp"

namespace mlarm {

/// With the tangent t and the surface tension σ, the velocity u of a drop's surface solves
///
///     u + (λ − 1)·K u = w + 𝒮[(σt)_s].
///
/// The force is taken at the new angle, and less the pressure that balances it best; see
/// vesicle/inner_pressure.hpp. The points also slide along the surface, so that they stay evenly
/// spaced (Hou, Lowengrub and Shelley 1994).
class DropBlock final : public Block {
 public:
  explicit DropBlock(double surface_tension) : surface_tension_(surface_tension) {}

  void assign(const Setting& setting) override;
  void respond(std::span<const Complex> background, bool with_forcing, double bound, Layer& layer,
               Response* response) override;
  VectorField surface_velocity(const Response& /*response*/) const override { return velocity_; }
  double neck() const override { return neck_; }

 private:
  double surface_tension_;
  double viscosity_ = 0;
  double contrast_ = 1;
  double weight_ = 0;
  double neck_ = 0;
  double radius_ = 0;    ///< the perimeter over 2π
  double pressure_ = 0;  ///< in units of the tension over that radius
  VectorField tangent_;
  Eigen::MatrixXd sliding_;  ///< from u to the speed at which the points slide
  Eigen::MatrixXd turning_;  ///< from u to the rate of the angle
  ScalarField known_turn_;   ///< from the frozen angle to the new one, at u = 0
  Eigen::VectorXd known_flow_;
  DenseSolver solver_;
  VectorField velocity_;
};

}  // namespace mlarm
