#include "stokes/point_forces.hpp"

#include <optional>

#include "stokes/lane_series.hpp"
#include "stokes/periodic_kernel.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

template <typename Real>
void add_in_lanes(std::span<const NetForce> forces, std::span<const Complex> targets,
                  Complex* velocity) {
  using Z = ComplexLanes<Real>;
  for (std::size_t first = 0; first < targets.size(); first += Z::Part::count) {
    const Z z = load_lanes<Real>(targets, first, targets[first]);
    Z sum{0, 0};
    for (const NetForce& each : forces) {
      const Z r = z - Z::all(each.place - targets[first]);
      const Z force = Z::all(each.force);
      sum += r * (dot(r, force) / dot(r, r)) - force * (0.5 * log(dot(r, r)));
    }
    for (std::size_t j = first; j < std::min(first + Z::Part::count, targets.size()); ++j)
      velocity[j] += sum[int(j - first)] * (0.25 / pi);
  }
}

}  // namespace

void add_free_forces(std::span<const NetForce> forces, Precision precision,
                     std::span<const Complex> targets, Complex* velocity) {
  vectorised([&] {
    if (precision == Precision::float32) return add_in_lanes<float>(forces, targets, velocity);
    add_in_lanes<double>(forces, targets, velocity);
  });
}

void add_point_forces(std::span<const NetForce> forces, const Lattice& lattice, double tolerance,
                      const Eigen::ArrayXcd& targets, VectorField& velocity) {
  constexpr std::size_t block = 64;
  if (forces.empty()) return;
  const std::optional<PeriodicKernel> kernel =
      lattice.empty() ? std::nullopt : std::optional(PeriodicKernel(lattice));
  parallel_blocks(targets.size(), block, [&](std::size_t first, std::size_t size) {
    const auto points = span_of(targets).subspan(first, size);
    if (!kernel) return add_free_forces(forces, precision_for(tolerance), points, &velocity[first]);
    for (std::size_t j = 0; j < size; ++j) {
      for (const NetForce& each : forces) {
        const auto [of_x, of_y] = kernel->stokeslets(points[j] - each.place);
        velocity[Index(first + j)] += of_x * each.force.real() + of_y * each.force.imag();
      }
    }
  });
}

VectorField point_force_slope(std::span<const NetForce> forces, const Lattice& lattice,
                              const Eigen::ArrayXcd& targets) {
  VectorField slope = VectorField::Zero(targets.size());
  const std::optional<PeriodicKernel> kernel =
      lattice.empty() ? std::nullopt : std::optional(PeriodicKernel(lattice));
  parallel_for(forces.empty() ? 0 : targets.size(), [&](Index j) {
    for (const NetForce& each : forces) {
      const Complex r = targets[j] - each.place;
      slope[j] -= each.force * (kernel ? kernel->sums(r).first : 1.0 / r) / (8 * pi);
    }
  });
  return slope;
}

}  // namespace mlarm
