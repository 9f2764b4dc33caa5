#include "stokes/walls.hpp"

#include "stokes/lane_series.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {

Walls::Walls(std::vector<Wall> walls, double tolerance) {
  if (walls.empty()) return;
  std::vector<VectorField> velocities;
  for (Wall& wall : walls) {
    sides_.push_back(curves_.empty() ? Side::inside : Side::outside);
    velocities.push_back(std::move(wall.velocity));
    curves_.push_back(std::move(wall.curve));
  }
  points_ = joined(curves_);
  velocity_ = joined(velocities);
  operator_ = WallOperator(curves_);
  solver_ = SkeletonSolver(operator_, points_, tolerance);
}

void Walls::solve_into(std::span<const Complex> incident, Solution& solution) const {
  const InPhase phase(Phase::walls);
  const Scratch<Complex> density(incident.size());
  for (Index j = 0; j < points_.size(); ++j) density[j] = velocity_[j] - incident[j];
  solver_.solve({reinterpret_cast<double*>(density.data()), 2 * density.size()});
  solution.layers.resize(curves_.size());
  solution.stokeslets.assign(std::max<std::size_t>(curves_.size(), 1) - 1, 0);
  solution.rotlets.assign(solution.stokeslets.size(), 0);
  for (std::size_t wall = 0; wall < curves_.size(); ++wall) {
    const Index start = operator_.parts[wall].start;
    solution.layers[wall].density =
        VectorField::Map(&density[start], curves_[wall].size()) * double_layer_factor;
    solution.layers[wall].sign = -1;
    for (Index j = start; wall > 0 && j < start + curves_[wall].size(); ++j) {
      const auto [force, torque] = operator_.strengths(operator_.nodes[j], density[j]);
      solution.stokeslets[wall - 1] += force;
      solution.rotlets[wall - 1] += torque;
    }
  }
}

Walls::Solution Walls::solve(const VectorField& incident) const {
  Solution solution;
  solve_into(span_of(incident), solution);
  return solution;
}

void Walls::add_completion(const Solution& solution, const Eigen::ArrayXcd& targets,
                           VectorField& velocity) const {
  using Z = ComplexLanes<double>;
  constexpr std::size_t block = 128;
  if (solution.stokeslets.empty()) return;
  const InPhase phase(Phase::walls);
  const double per_squared_length = std::pow(operator_.parts[0].length, -2);
  parallel_blocks(targets.size(), block, [&](std::size_t begin, std::size_t size) {
    vectorised([&] {
      for (std::size_t first = begin; first < begin + size; first += Z::Part::count) {
        const Z z = load_lanes<double>(span_of(targets), first);
        Z sum{0, 0};
        for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {  // see `stokeslet`, `rotlet`
          const Z r = z - Z::all(operator_.parts[k + 1].pole);
          const Z force = Z::all(solution.stokeslets[k]);
          sum += r * Z{dot(r, force), solution.rotlets[k]} * (1 / dot(r, r)) -
                 force * (0.5 * log(dot(r, r) * per_squared_length));
        }
        const int lanes = std::min(Z::Part::count, int(begin + size - first));
        for (int lane = 0; lane < lanes; ++lane) velocity[first + lane] += sum[lane] * (0.25 / pi);
      }
    });
  });
}

VectorField Walls::completion(const Solution& solution, const Eigen::ArrayXcd& targets) const {
  VectorField velocity = VectorField::Zero(targets.size());
  add_completion(solution, targets, velocity);
  return velocity;
}

void Walls::loads_into(const Solution& solution, double viscosity,
                       std::vector<WallLoad>& loads) const {
  const std::vector<WallOperator::Part>& parts = operator_.parts;
  loads.assign(curves_.size(), {});
  for (std::size_t wall = 1; wall < curves_.size(); ++wall) {
    const Complex force = viscosity * solution.stokeslets[wall - 1];  // on the fluid
    const auto torque_about = [&](Complex point) {
      return viscosity * solution.rotlets[wall - 1] + cross(parts[wall].pole - point, force);
    };
    loads[wall] = {-force, -torque_about(parts[wall].centroid)};
    loads[0].force += force;
    loads[0].torque += torque_about(parts[0].centroid);
  }
}

std::vector<WallLoad> Walls::loads(const Solution& solution, double viscosity) const {
  std::vector<WallLoad> result;
  loads_into(solution, viscosity, result);
  return result;
}

}  // namespace mlarm
