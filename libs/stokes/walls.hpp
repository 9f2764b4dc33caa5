#pragma once

#include <memory>
#include <vector>

#include "stokes/domain.hpp"
#include "stokes/wall_operator.hpp"

namespace mlarm {

class PressureDrive;

/// The Stokes problem between an enclosing wall (the first) and obstacles, as a completed double
/// layer (Power and Miranda 1987):
///
///     u = Σ_walls D[η] + Σ_obstacles (Stokeslet[∮ η] + rotlet[∮ y × η]).
///
/// The walls do not move, so the boundary integral equation is factorised once. Without any
/// wall this is the free plane.
class Walls : public Domain {
 public:
  Walls() = default;
  /// `tolerance` bounds the error of the factorisation, relative to the wall density. Walls that
  /// magnify errors get a tighter one.
  explicit Walls(std::vector<Wall> walls, double tolerance = full_tolerance);

  static constexpr double full_tolerance = 1e-11;

  /// From now on `respond` takes a pressure drop as the driving's `forcing`, and scales the walls'
  /// velocity to meet it. That velocity must carry a flow rate of `unit`, which is 1 or −1.
  /// `spare_resistance` is that of any parts over which the drop is not measured.
  void drive_by_pressure(double unit, double spare_resistance);
  bool is_driven_by_pressure() const { return pressure_drive_ != nullptr; }

  /// The flow that, added to `incident` (given at `points()`), meets the walls' velocities.
  Solution solve(const VectorField& incident) const;

  /// The part of the solution that its layers leave out: the Stokeslets and rotlets.
  VectorField completion(const Solution& solution, const Eigen::ArrayXcd& targets) const;

  /// Its φ′; see `CloseEvaluation::potential_slope`.
  VectorField completion_slope(const Solution& solution,
                               const Eigen::ArrayXcd& targets) const override;

  std::vector<WallLoad> loads(const Solution& solution, double viscosity) const;

  // Like `solve`, `completion` and `loads`, but these write into memory that the caller has.
  void solve_into(std::span<const Complex> incident, Solution& solution) const;
  void add_completion(const Solution& solution, const Eigen::ArrayXcd& targets,
                      VectorField& velocity) const;
  void loads_into(const Solution& solution, double viscosity,
                  std::vector<WallLoad>& loads) const override;

  void respond(std::span<const Complex> incident, const Dipoles& particles, const Driving& driving,
               Solution& solution) const override;
  SkeletonSolver::Focus focus_on(std::span<const Disc> discs) const override;
  void respond_near(const SkeletonSolver::Focus& focus, std::span<const Complex> incident,
                    const Dipoles& particles, const Driving& driving,
                    Solution& solution) const override;
  void complete(const Solution& solution, const Eigen::ArrayXcd& targets,
                const Eigen::MatrixXcd& /*table*/, VectorField& velocity) const override {
    add_completion(solution, targets, velocity);
  }

  /// The multiply-adds of a solve.
  Index solve_cost() const { return solver_.cost(); }

  double magnification() const override { return magnification_; }

  bool empty() const { return curves_.empty(); }
  const std::vector<Curve>& curves() const override { return curves_; }
  const std::vector<Side>& sides() const override { return sides_; }
  const Eigen::ArrayXcd& points() const override { return points_; }
  const VectorField& velocity() const override { return velocity_; }  ///< at `points()`

 private:
  void factorise(double tolerance);

  double magnification_ = 1;
  std::vector<Curve> curves_;
  std::vector<Side> sides_;
  Eigen::ArrayXcd points_;
  VectorField velocity_;
  VectorField empty_density_;                            ///< the solution without particles
  std::shared_ptr<const PressureDrive> pressure_drive_;  ///< or null
  WallOperator operator_;
  SkeletonSolver solver_;
};

}  // namespace mlarm
