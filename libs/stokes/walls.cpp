#include "stokes/walls.hpp"

#include "geometry/measures.hpp"
#include "stokes/lane_series.hpp"
#include "stokes/pressure_drive.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm {

namespace {

std::span<double> as_unknowns(std::span<Complex> density) {
  return {reinterpret_cast<double*>(density.data()), 2 * density.size()};
}

/// `stokeslet` and `rotlet`, of every obstacle.
template <typename Real>
void add_poles(const std::vector<WallOperator::Part>& parts, const Walls::Solution& solution,
               std::span<const Complex> targets, Complex* velocity) {
  using Z = ComplexLanes<Real>;
  const Complex origin = parts[0].centroid;
  const double per_length = 1 / parts[0].length;
  const Scratch<Z> z((targets.size() + Z::Part::count - 1) / Z::Part::count);
  const Scratch<Z> sums(z.size());
  for (std::size_t j = 0; j < z.size(); ++j) {
    z[j] = load_lanes<Real>(targets, j * Z::Part::count, origin, per_length);
    sums[j] = {0, 0};
  }
  for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {
    const Z pole = Z::all((parts[k + 1].pole - origin) * per_length);
    const Z force = Z::all(solution.stokeslets[k]);
    const auto torque = Real(solution.rotlets[k] * per_length);
    for (std::size_t j = 0; j < z.size(); ++j) {
      const Z r = z[j] - pole;
      sums[j] += r * Z{dot(r, force), torque} * (1 / dot(r, r)) - force * (0.5 * log(dot(r, r)));
    }
  }
  for (std::size_t i = 0; i < targets.size(); ++i) {
    velocity[i] += sums[i / Z::Part::count][int(i % Z::Part::count)] * (0.25 / pi);
  }
}

}  // namespace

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
  // The flow errs by about 25 times the tolerance times the density, and only a factorisation shows
  // how strong that is. For a stream through many obstacles, a rough one is worth its time.
  constexpr double usual_density = 40;  // over the walls' speed, in a channel of six widths
  constexpr double harmless = 4;        // times that; the bounds of a run leave room for it
  constexpr double rough = 1e-6;
  constexpr double tightest = 1e-14;
  const double speed = magnitude(velocity_).maxCoeff();
  const VectorField normal = unit_tangent(curves_[0]) * imaginary_unit;
  const bool has_stream = dot(normal, velocity_.head(normal.size())).maxCoeff() > 0.1 * speed;
  for (double next = has_stream && !operator_.keeps_loads_apart() ? std::max(rough, tolerance)
                                                                  : tolerance;
       ;) {
    factorise(next);
    const double excess = magnitude(empty_density_).maxCoeff() / speed / usual_density;
    magnification_ = excess > harmless ? excess : 1;
    const double needed = std::max(tightest, tolerance * std::min(1.0, harmless / magnification_));
    if (next <= 2 * needed) break;
    next = needed;
  }
}

void Walls::factorise(double tolerance) {
  solver_ = {};
  solver_ = SkeletonSolver(operator_, points_, tolerance);
  empty_density_ = velocity_;
  solver_.solve(as_unknowns(span_of(empty_density_)));
}

void Walls::solve_into(std::span<const Complex> incident, Solution& solution) const {
  const InPhase phase(Phase::walls);
  const Scratch<Complex> density(incident.size());
  for (Index j = 0; j < points_.size(); ++j) density[j] = velocity_[j] - incident[j];
  solver_.solve(as_unknowns(density));
  operator_.unpack(density, solution);
}

void Walls::drive_by_pressure(double unit, double spare_resistance) {
  Solution solution;
  operator_.unpack(span_of(empty_density_), solution);
  pressure_drive_ = std::make_shared<const PressureDrive>(*this, solution, unit, spare_resistance);
}

void Walls::respond(std::span<const Complex> incident, const Dipoles& particles,
                    const Driving& driving, Solution& solution) const {
  respond_near({}, incident, particles, driving, solution);
}

SkeletonSolver::Focus Walls::focus_on(std::span<const Disc> discs) const {
  if (empty() || !operator_.keeps_loads_apart()) return {};
  return solver_.focus_on(discs);
}

void Walls::respond_near(const SkeletonSolver::Focus& focus, std::span<const Complex> incident,
                         const Dipoles& particles, const Driving& driving,
                         Solution& solution) const {
  const InPhase phase(Phase::walls);
  const Scratch<Complex> memory(incident.size());
  auto density = VectorField::Map(memory.data(), points_.size());
  density = -VectorField::Map(incident.data(), points_.size());
  // The answer to the steady velocity is known. Any other must be solved for on all the walls.
  double share = driving.wall_velocity.size() > 0 ? 1 : 0;
  if (pressure_drive_) {
    solution.throughput = {driving.forcing,
                           pressure_drive_->flow_rate(incident, particles, driving)};
    share = pressure_drive_->unit * solution.throughput.flux.real();
  }
  if (!pressure_drive_ && share != 0 && (driving.wall_velocity != velocity_).any()) {
    density += driving.wall_velocity;
    solver_.solve(as_unknowns(memory));
  } else {
    solver_.solve(as_unknowns(memory), focus);
    density += share * empty_density_;
  }
  operator_.unpack(memory, solution);
  solution.carry(driving.forces);
}

Walls::Solution Walls::solve(const VectorField& incident) const {
  Solution solution;
  solve_into(span_of(incident), solution);
  return solution;
}

void Walls::add_completion(const Solution& solution, const Eigen::ArrayXcd& targets,
                           VectorField& velocity) const {
  constexpr std::size_t block = 128;
  if (solution.stokeslets.empty()) return;
  const InPhase phase(Phase::walls);
  parallel_blocks(targets.size(), block, [&](std::size_t first, std::size_t size) {
    const auto points = span_of(targets).subspan(first, size);
    vectorised([&] {
      if (solver_.is_single())
        return add_poles<float>(operator_.parts, solution, points, &velocity[first]);
      add_poles<double>(operator_.parts, solution, points, &velocity[first]);
    });
  });
}

VectorField Walls::completion(const Solution& solution, const Eigen::ArrayXcd& targets) const {
  VectorField velocity = VectorField::Zero(targets.size());
  add_completion(solution, targets, velocity);
  return velocity;
}

VectorField Walls::completion_slope(const Solution& solution,
                                    const Eigen::ArrayXcd& targets) const {
  VectorField slope = VectorField::Zero(targets.size());
  for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {  // a rotlet has none
    slope -= solution.stokeslets[k] / (8 * pi) * (targets - operator_.parts[k + 1].pole).inverse();
  }
  return slope;
}

void Walls::loads_into(const Solution& solution, double viscosity,
                       std::vector<WallLoad>& loads) const {
  const std::vector<WallOperator::Part>& parts = operator_.parts;
  loads.assign(curves_.size(), {});
  if (empty()) return;
  const NetForce& carried = solution.carried;
  loads[0] = {viscosity * carried.force,
              viscosity * (carried.torque - cross(parts[0].centroid, carried.force))};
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
