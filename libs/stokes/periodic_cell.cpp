#include <numeric>

#include "stokes/periodic_domain.hpp"

namespace mlarm {
namespace {

/// Its plain flows are uniform, along x and along y. The flux is the mean velocity over the whole
/// cell, with the obstacles at rest.
class PeriodicCellDomain final : public PeriodicDomain {
 public:
  PeriodicCellDomain(const std::vector<Wall>& obstacles, const Lattice& lattice, double tolerance)
      : PeriodicDomain(obstacles, lattice, tolerance) {
    unit_flows_ = {unit_flow(0), unit_flow(1)};
  }

 private:
  std::array<Complex, 3> plain_flows(Complex /*point*/) const override {
    return {1, imaginary_unit, 0};
  }

  /// Divided by the viscosity.
  Complex pressure_gradient(const Solution& solution) const {
    return std::reduce(solution.stokeslets.begin(), solution.stokeslets.end(),
                       solution.carried.force) /
           lattice_.area();
  }

  Complex plain_slope(const Solution& solution, Complex point) const override {
    const double torque = std::reduce(solution.rotlets.begin(), solution.rotlets.end());
    return {-dot(pressure_gradient(solution), point) / 4, -torque / (8 * lattice_.area())};
  }

  void solve(VectorField& data, Solution& solution) const override {
    solve_layers(data, solution);
    const Complex gradient = pressure_gradient(solution);
    solution.throughput = {
        {-gradient.real() * lattice_.cell().real(), -gradient.imag() * lattice_.cell().imag()},
        Complex{solution.plain[0], solution.plain[1]} + flux_of({}, wall_dipoles(solution))};
  }

  /// The kernel has zero mean. But the sources of a double layer carry fluid across the body that
  /// they surround, and the flux outside that body counts this too.
  Complex flux_of(std::span<const Complex> /*incident*/, const Dipoles& particles) const override {
    return (particles.b.real() * particles.position).sum() * (2 * pi / lattice_.area());
  }
};

}  // namespace

std::shared_ptr<const Domain> periodic_cell_domain(const std::vector<Wall>& obstacles,
                                                   const Lattice& lattice, double tolerance) {
  return std::make_shared<PeriodicCellDomain>(obstacles, lattice, tolerance);
}

}  // namespace mlarm
