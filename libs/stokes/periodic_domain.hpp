#pragma once

// Internal: this header may change in any release.

#include <memory>

#include "stokes/wall_operator.hpp"

namespace mlarm {

/// What a periodic channel and a periodic cell have in common. The walls carry a completed double
/// layer, as `Walls` do, with the periodic kernel. The flow that the walls send back is first found
/// without any forcing. The flows of unit forcings, which are known, then make up the pressure drop
/// or the flux that is asked for.
class PeriodicDomain : public Domain {
 public:
  Lattice lattice() const final { return lattice_; }
  const std::vector<Curve>& curves() const final { return curves_; }
  const std::vector<Side>& sides() const final { return sides_; }
  double advance(std::size_t wall) const final { return advances_[wall]; }
  const Eigen::ArrayXcd& points() const final { return points_; }
  const VectorField& velocity() const final { return velocity_; }

  void respond(std::span<const Complex> incident, const Dipoles& particles, const Driving& driving,
               Solution& solution) const final;
  Eigen::MatrixXcd completion_table(const Eigen::ArrayXcd& targets) const final;
  void complete(const Solution& solution, const Eigen::ArrayXcd& targets,
                const Eigen::MatrixXcd& table, VectorField& velocity) const final;
  VectorField completion_slope(const Solution& solution,
                               const Eigen::ArrayXcd& targets) const final;
  void loads_into(const Solution& solution, double viscosity,
                  std::vector<WallLoad>& loads) const override;

 protected:
  PeriodicDomain(const std::vector<Wall>& walls, const Lattice& lattice, double tolerance);

  /// The flows that `Solution::plain` counts.
  virtual std::array<Complex, 3> plain_flows(Complex point) const = 0;

  /// The φ′ of those, and of the uniform pressure gradient.
  virtual Complex plain_slope(const Solution& solution, Complex point) const = 0;

  /// Sets all of the solution that has these velocities at the walls. It may overwrite them.
  virtual void solve(VectorField& data, Solution& solution) const = 0;

  /// What a point force adds to the flux, beyond its part of `incident`.
  virtual Complex flux_of_force(const NetForce& /*force*/) const { return 0; }

  /// What the particles add to the flux.
  virtual Complex flux_of(std::span<const Complex> incident, const Dipoles& particles) const = 0;

  /// Solves for the double layer in place, and sets what it stands for.
  void solve_layers(VectorField& data, Solution& solution) const;

  /// The flow that meets walls at rest, with one of the `plain_flows` at strength 1.
  Solution unit_flow(std::size_t plain) const;

  /// The dipoles of a solution's layers.
  Dipoles wall_dipoles(const Solution& solution) const;

  const WallOperator::Part& obstacle(std::size_t k) const {
    return operator_.parts[k + (lattice_.is_double() ? 0 : 2)];
  }

  Lattice lattice_;
  PeriodicKernel kernel_;
  WallOperator operator_;
  Eigen::ArrayXcd points_;
  std::vector<Solution> unit_flows_;  ///< one for each direction in which the domain repeats

 private:
  std::vector<Curve> curves_;
  std::vector<Side> sides_;
  std::vector<double> advances_;
  VectorField velocity_;
  SkeletonSolver solver_;
};

/// The lower side runs along +x, the upper one along −x, and obstacles follow them.
std::shared_ptr<const Domain> periodic_channel_domain(const std::vector<Wall>& walls,
                                                      const Lattice& lattice, double tolerance);

std::shared_ptr<const Domain> periodic_cell_domain(const std::vector<Wall>& obstacles,
                                                   const Lattice& lattice, double tolerance);

}  // namespace mlarm
