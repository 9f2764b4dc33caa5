#include <numeric>

#include "stokes/channel_flux.hpp"
#include "stokes/periodic_domain.hpp"

namespace mlarm {
namespace {

/// Its plain flows lie along x: a uniform one, a shear, and Poiseuille's flow of unit pressure
/// drop. Between flat walls they are the whole flow without particles.
class PeriodicChannelDomain final : public PeriodicDomain {
 public:
  PeriodicChannelDomain(const std::vector<Wall>& walls, const Lattice& lattice, double tolerance)
      : PeriodicDomain(walls, lattice, tolerance),
        flux_(walls, lattice),
        length_(lattice.along.real()),
        low_(operator_.parts[0].centroid.imag()),
        high_(operator_.parts[1].centroid.imag()) {
    points_ = joined({points_, flux_.gauges()});
    for (std::size_t k = 0; k < plain_fluxes_.size(); ++k)
      plain_fluxes_.at(k) = flux_.of_profile([&](double y) {
        return plain_flows({0, y}).at(k).real();
      });
    for (std::size_t k = 0; k + 2 < walls.size(); ++k)
      pole_fluxes_.push_back(flux_.of_poles(obstacle(k).pole, points_));
    unit_flows_ = {unit_flow(2)};
  }

  /// A side's load is that on one period of it, with the pressure at its two ends taken at its mean
  /// height. It has no torque.
  void loads_into(const Solution& solution, double viscosity,
                  std::vector<WallLoad>& loads) const override {
    PeriodicDomain::loads_into(solution, viscosity, loads);
    const Complex half = std::reduce(solution.stokeslets.begin(), solution.stokeslets.end(),
                                     solution.carried.force) /
                         2.0;
    loads[0].force = viscosity * (half + length_ * shear_rate(solution, low_));
    loads[1].force = viscosity * (half - length_ * shear_rate(solution, high_));
  }

 private:
  std::array<Complex, 3> plain_flows(Complex point) const override {
    return {1, operator_.unit_shear(point),
            (point.imag() - low_) * (high_ - point.imag()) / (2 * length_)};
  }

  double shear_rate(const Solution& solution, double y) const {
    return solution.plain[1] / (high_ - low_) +
           solution.plain[2] * ((low_ + high_) / 2 - y) / length_;
  }

  Complex plain_slope(const Solution& solution, Complex point) const override {
    return Complex{solution.plain[2] * point.real() / length_,
                   -shear_rate(solution, point.imag())} /
           4.0;
  }

  void solve(VectorField& data, Solution& solution) const override {
    // The plain flows take the mean velocity of each side, so Couette's flow is exact.
    const Index lower_points = curves()[0].size();
    const double lower = data.head(lower_points).real().mean();
    const double upper = data.segment(lower_points, curves()[1].size()).real().mean();
    for (Index j = 0; j < data.size(); ++j)
      data[j] -= (lower + upper) / 2 + (upper - lower) * operator_.unit_shear(points_[j]);
    solve_layers(data, solution);
    solution.plain[0] = (lower + upper) / 2;
    solution.plain[1] = upper - lower + operator_.shear_of(span_of(data));
    double flux = flux_.of_walls(wall_dipoles(solution));
    for (std::size_t k = 0; k < plain_fluxes_.size(); ++k)
      flux += plain_fluxes_.at(k) * solution.plain.at(k);
    for (std::size_t k = 0; k < pole_fluxes_.size(); ++k)
      flux += dot(pole_fluxes_[k].first, solution.stokeslets[k]) +
              pole_fluxes_[k].second * solution.rotlets[k];
    solution.throughput = {solution.plain[2], flux};
  }

  Complex flux_of(std::span<const Complex> incident, const Dipoles& particles) const override {
    return flux_.of_particles(incident, particles);
  }

  Complex flux_of_force(const NetForce& force) const override {
    return flux_.between_lines(force.place) * force.force.real();
  }

  ChannelFlux flux_;
  double length_;
  double low_;  ///< the mean heights of the sides
  double high_;
  std::array<double, 3> plain_fluxes_{};
  std::vector<std::pair<Complex, double>> pole_fluxes_;
};

}  // namespace

std::shared_ptr<const Domain> periodic_channel_domain(const std::vector<Wall>& walls,
                                                      const Lattice& lattice, double tolerance) {
  return std::make_shared<PeriodicChannelDomain>(walls, lattice, tolerance);
}

}  // namespace mlarm
