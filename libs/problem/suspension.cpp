#include "problem/suspension.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "problem/periodic_walls.hpp"
#include "stokes/periodic_domain.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "vesicle/vesicle_mechanics.hpp"

namespace mlarm {

namespace {

/// Restores a pack of shapes. None may have drifted by more than `most_drift` in area or perimeter.
void restore_pack(const Suspension& suspension, const Members& members, double most_drift,
                  std::vector<Curve>& shapes) {
  const Index points = shapes[0].size();
  const Invariants target{
      members.map([&](std::size_t i) { return suspension.materials[i].area(); }),
      members.map([&](std::size_t i) { return suspension.materials[i].perimeter; })};
  const Pack shape = to_spectrum(gather(shapes.data(), members), points);
  Invariants found;
  measure(shape, found);
  for (int lane = 0; lane < members.size; ++lane) {
    if (!(std::abs(found.area[lane] / target.area[lane] - 1) < most_drift &&
          std::abs(found.perimeter[lane] / target.perimeter[lane] - 1) < most_drift)) {
      throw StepFailure(fmt::format("vesicle {} lost its shape", members.index[lane] + 1));
    }
  }
  restore_invariants(shape, target);
  const int crossed = first_self_crossing(to_values(shape, 2 * points));
  if (crossed >= 0) {
    throw StepFailure(fmt::format("vesicle {} crosses itself", members.index[crossed] + 1));
  }
  scatter(to_values(shape, points), members, shapes.data());
}

VectorField unsteady_part(const UnsteadyFlow& flow, double time, const Eigen::ArrayXcd& points) {
  VectorField velocity = flow(time, points);
  if (velocity.size() == points.size()) return velocity;
  throw InputError("the unsteady flow gave {} velocities for {} points", velocity.size(),
                   points.size());
}

}  // namespace

std::vector<std::int64_t> populations_by_material(const std::vector<Material>& materials) {
  std::map<std::array<double, 5>, std::int64_t> known;
  std::vector<std::int64_t> numbers;
  numbers.reserve(materials.size());
  for (const auto& [length, reduced, rigidity, contrast, density] : materials) {
    numbers.push_back(
        known.try_emplace({length, reduced, rigidity, contrast, density}, std::ssize(known) + 1)
            .first->second);
  }
  return numbers;
}

std::string particle_name(std::size_t vesicles, const std::vector<Particle>& others,
                          std::size_t index) {
  if (index < vesicles) return fmt::format("vesicle {}", index + 1);
  const auto own = others.begin() + std::ptrdiff_t(index - vesicles);
  return fmt::format("{} {}", own->kind->noun,
                     std::ranges::count(others.begin(), own + 1, own->kind, &Particle::kind));
}

const Mechanics& Suspension::mechanics_of(std::size_t particle) const {
  return particle < vesicle_count() ? vesicle_mechanics()
                                    : *particles[particle - vesicle_count()].mechanics;
}

void Suspension::add_particles(const std::vector<Particle>& others) {
  for (const Particle& each : others) {
    particles.push_back(each);
    materials.push_back(each.material);
  }
}

VectorField Suspension::imposed_flow(double time, const Eigen::ArrayXcd& points) const {
  VectorField velocity = flow_at(flow, points);
  if (unsteady_flow) velocity += unsteady_part(unsteady_flow, time, points);
  for (const Drive& drive : drives) {
    if (drive.flow) velocity += drive.signal.at(time) * flow_at(drive.flow, points);
  }
  return velocity;
}

void Suspension::imposed_flow_into(double time, const std::vector<Curve>& shapes,
                                   std::vector<VectorField>& result) const {
  result.resize(shapes.size());
  parallel_for(shapes.size(), [&](std::size_t i) {
    result[i] = shapes[i].unaryExpr([&](Complex z) { return flow(z); });
    for (const Drive& drive : drives) {
      if (drive.flow) result[i] += drive.signal.at(time) * flow_at(drive.flow, shapes[i]);
    }
  });
  if (!unsteady_flow) return;
  const VectorField unsteady = unsteady_part(unsteady_flow, time, joined(shapes));
  Index first = 0;
  for (VectorField& velocity : result) {
    velocity += unsteady.segment(first, velocity.size());
    first += velocity.size();
  }
}

void Suspension::set_walls(std::vector<Wall> list, double tolerance) {
  constexpr double most_net_flux = 1e-3;  // of ∮ |u| ds; above any quadrature's error
  double net = 0;
  double gross = 0;
  for (const Wall& wall : list) {
    const VectorField slope = derivative(wall.curve);
    net += (&wall == list.data() ? 2 : -2) * pi * cross(slope, wall.velocity).mean();
    gross += 2 * pi * (magnitude(slope) * magnitude(wall.velocity)).mean();
  }
  if (std::abs(net) > most_net_flux * gross) {
    throw InputError("the walls' velocities have a net flux of {:g} into the fluid; it must be 0",
                     net);
  }
  walls = Walls(std::move(list), tolerance);
  barriers.clear();
  for (std::size_t k = 0; k < walls.curves().size(); ++k) {
    barriers.emplace_back(walls.curves()[k], walls.sides()[k]);
  }
}

void Suspension::set_periodic(const std::vector<Wall>& list, const Periodicity& given,
                              double tolerance) {
  periodicity = given;
  const Lattice& lattice = given.lattice;
  periodic_domain = (lattice.is_double() ? periodic_cell_domain : periodic_channel_domain)(
      list, lattice, tolerance);
  double reach = 0;
  for (const Material& material : materials) reach = std::max(reach, 0.75 * material.perimeter);
  barriers = periodic_barriers(list, lattice, reach);
}

Lattice Suspension::lattice_at(double time) const {
  Lattice lattice = periodicity.lattice;
  double strain = periodicity.shear_rate * time;
  for (const Drive& drive : drives) {
    if (drive.shear_rate != 0) strain += drive.shear_rate * drive.signal.integral(time);
  }
  const double offset = periodicity.row_offset + strain * lattice.across.imag();
  if (offset != 0) lattice.across += std::remainder(offset, lattice.along.real());
  return lattice;
}

Driving Suspension::driving_at(double time) const {
  Driving driving{domain().velocity(), periodicity.gives_flux, periodicity.forcing + pressure_drop};
  for (const Drive& drive : drives) {
    const double value = drive.signal.at(time);
    if (drive.wall_velocity.size() > 0) driving.wall_velocity += value * drive.wall_velocity;
    driving.forcing += value * drive.forcing;
  }
  if (!driving.gives_flux) driving.forcing /= viscosity;
  return driving;
}

double Suspension::next_corner(double time) const {
  double corner = std::numeric_limits<double>::infinity();
  for (const Drive& drive : drives) corner = std::min(corner, drive.signal.next_corner(time));
  return corner;
}

bool Suspension::jumps_at(double time) const {
  return std::ranges::any_of(drives,
                             [&](const Drive& drive) { return drive.signal.jumps_at(time); });
}

double Suspension::finest_spacing(Index points) const {
  if (materials.empty()) return empty_length / double(points);
  return std::ranges::min(materials, {}, &Material::perimeter).perimeter / double(points);
}

double Suspension::shortest_relaxation_time() const {
  double shortest = std::numeric_limits<double>::infinity();
  for (const Material& material : materials)
    shortest = std::min(shortest, material.relaxation_time(viscosity));
  return shortest;
}

bool Suspension::has_contrast() const {
  return std::ranges::any_of(materials, &Material::has_contrast);
}

bool is_plausible(const Curve& shape, const Material& material, double most_drift) {
  return std::abs(area(shape) / material.area() - 1) < most_drift &&
         std::abs(perimeter(shape) / material.perimeter - 1) < most_drift && !crosses_itself(shape);
}

void settle(const Suspension& suspension, double contact_gap, State& state) {
  constexpr double most_drift = 0.03;  // in one step; more means the step was far too long
  const InPhase phase(Phase::corrections);
  parallel_blocks(state.shapes.size(), pack_size, [&](std::size_t first, std::size_t size) {
    for (std::size_t i = first; i < first + size; ++i) {
      if (!std::isfinite(state.tension[i].sum())) {
        throw StepFailure(fmt::format("vesicle {} lost its shape", i + 1));
      }
    }
    restore_pack(suspension, {first, size}, most_drift, state.shapes);
  });
  const auto restore = [&](const Members& pushed) {
    restore_pack(suspension, pushed, std::numeric_limits<double>::infinity(), state.shapes);
  };
  state.counters.contacts +=
      std::int64_t(separate_in_place(state.shapes, suspension.barriers, contact_gap, restore));
}

}  // namespace mlarm
