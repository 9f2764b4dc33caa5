#include "stokes/periodic_domain.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

void add_multiple(double factor, const Domain::Solution& part, Domain::Solution& sum) {
  for (std::size_t k = 0; k < sum.layers.size(); ++k)
    sum.layers[k].density += factor * part.layers[k].density;
  for (std::size_t k = 0; k < sum.stokeslets.size(); ++k) {
    sum.stokeslets[k] += factor * part.stokeslets[k];
    sum.rotlets[k] += factor * part.rotlets[k];
  }
  for (std::size_t k = 0; k < sum.plain.size(); ++k) sum.plain.at(k) += factor * part.plain.at(k);
  sum.throughput.pressure_drop += factor * part.throughput.pressure_drop;
  sum.throughput.flux += factor * part.throughput.flux;
}

}  // namespace

PeriodicDomain::PeriodicDomain(const std::vector<Wall>& walls, const Lattice& lattice,
                               double tolerance)
    : lattice_(lattice), kernel_(lattice), operator_(walls, lattice) {
  std::vector<VectorField> velocities;
  for (const Wall& wall : walls) {
    curves_.push_back(wall.curve);
    sides_.push_back(wall.advance != 0 ? Side::inside : Side::outside);
    advances_.push_back(wall.advance);
    velocities.push_back(wall.velocity);
  }
  points_ = joined(curves_);
  velocity_ = joined(velocities);
  // Long channels and narrow gaps magnify the error of the factors many times.
  if (!walls.empty()) solver_ = SkeletonSolver(operator_, points_, std::min(tolerance, 1e-9));
}

void PeriodicDomain::solve_layers(VectorField& data, Solution& solution) const {
  if (data.size() > 0)
    solver_.solve({reinterpret_cast<double*>(data.data()), std::size_t(2 * data.size())});
  operator_.unpack(span_of(data), solution);
}

Domain::Solution PeriodicDomain::unit_flow(std::size_t plain) const {
  VectorField data = points_.head(velocity_.size()).unaryExpr([&](Complex z) {
    return -plain_flows(z).at(plain);
  });
  Solution solution;
  solution.plain.at(plain) = 1;
  solve(data, solution);
  return solution;
}

Dipoles PeriodicDomain::wall_dipoles(const Solution& solution) const {
  const Index size = velocity_.size();
  Dipoles dipoles{points_.head(size), VectorField(size), VectorField(size)};
  for (Index j = 0; j < size; ++j) {
    const WallOperator::Node& node = operator_.nodes[j];
    const Complex rho = solution.layers[node.wall].density[j - operator_.parts[node.wall].start];
    const Complex element = imaginary_unit * node.normal * node.element;
    dipoles.a[j] = rho * element;
    dipoles.b[j] = -2 * dot(rho, element);
  }
  return dipoles;
}

void PeriodicDomain::respond(std::span<const Complex> incident, const Dipoles& particles,
                             const Driving& driving, Solution& solution) const {
  const InPhase phase(Phase::walls);
  VectorField data = -VectorField::Map(incident.data(), velocity_.size());
  if (driving.wall_velocity.size() > 0) data += driving.wall_velocity;
  solution.plain = {};
  solution.carry(driving.forces);
  solve(data, solution);
  solution.throughput.flux += flux_of(incident, particles);
  for (const NetForce& each : driving.forces) solution.throughput.flux += flux_of_force(each);
  const auto given = driving.gives_flux ? &Throughput::flux : &Throughput::pressure_drop;
  const Complex missing = driving.forcing - solution.throughput.*given;
  const Complex first = unit_flows_[0].throughput.*given;
  if (unit_flows_.size() == 1) {
    add_multiple(missing.real() / first.real(), unit_flows_[0], solution);
    return;
  }
  const Complex second = unit_flows_[1].throughput.*given;
  add_multiple(cross(missing, second) / cross(first, second), unit_flows_[0], solution);
  add_multiple(cross(first, missing) / cross(first, second), unit_flows_[1], solution);
}

Eigen::MatrixXcd PeriodicDomain::completion_table(const Eigen::ArrayXcd& targets) const {
  const InPhase phase(Phase::walls);
  const std::size_t obstacles = unit_flows_[0].stokeslets.size();
  Eigen::MatrixXcd table(3 + 3 * obstacles, targets.size());
  parallel_blocks(targets.size(), 64, [&](std::size_t first, std::size_t size) {
    for (auto j = Index(first); j < Index(first + size); ++j) {
      Complex* entry = std::ranges::copy(plain_flows(targets[j]), &table(0, j)).out;
      for (std::size_t k = 0; k < obstacles; ++k, entry += 3) {
        const Complex offset = targets[j] - obstacle(k).pole;
        std::tie(entry[0], entry[1]) = kernel_.stokeslets(offset);
        entry[2] = kernel_.sums(offset).velocity(0, {0, 0.25 / pi});
      }
    }
  });
  return table;
}

void PeriodicDomain::complete(const Solution& solution, const Eigen::ArrayXcd& /*targets*/,
                              const Eigen::MatrixXcd& table, VectorField& velocity) const {
  const InPhase phase(Phase::walls);
  std::vector<double> strengths(solution.plain.begin(), solution.plain.end());
  for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {
    const Complex force = solution.stokeslets[k];
    strengths.insert(strengths.end(), {force.real(), force.imag(), solution.rotlets[k]});
  }
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index k = 0; k < table.rows(); ++k) velocity[j] += table(k, j) * strengths[k];
  }
}

VectorField PeriodicDomain::completion_slope(const Solution& solution,
                                             const Eigen::ArrayXcd& targets) const {
  return targets.unaryExpr([&](Complex z) {
    Complex slope = plain_slope(solution, z);
    for (std::size_t k = 0; k < solution.stokeslets.size(); ++k)
      slope -= solution.stokeslets[k] * kernel_.sums(z - obstacle(k).pole).first / (8 * pi);
    return slope;
  });
}

void PeriodicDomain::loads_into(const Solution& solution, double viscosity,
                                std::vector<WallLoad>& loads) const {
  loads.assign(curves_.size() - solution.stokeslets.size(), {});
  for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {
    const Complex force = viscosity * solution.stokeslets[k];  // on the fluid
    const Complex arm = obstacle(k).pole - obstacle(k).centroid;
    loads.push_back({-force, -viscosity * solution.rotlets[k] - cross(arm, force)});
  }
}

}  // namespace mlarm
