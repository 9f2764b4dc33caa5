#include "stokes/surface_force.hpp"

#include "geometry/fourier.hpp"
#include "stokes/lane_series.hpp"
#include "stokes/periodic_kernel.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// The centre and radius of a large circle within the curve, among those that touch a few points.
std::pair<Complex, double> inner_circle(const Curve& curve, const VectorField& slope) {
  std::pair<Complex, double> best{0, 0};
  for (Index j = 0; j < curve.size(); j += curve.size() / 12) {
    const Complex inward = imaginary_unit * slope[j] / magnitude(slope[j]);
    double bend = 0;
    for (Index k = 0; k < curve.size(); ++k) {
      const Complex chord = curve[k] - curve[j];
      if (k != j) bend = std::max(bend, 2 * dot(chord, inward) / dot(chord, chord));
    }
    if (1 / bend > best.second) best = {curve[j] + inward / bend, 1 / bend};
  }
  return best;
}

template <typename Real>
void add_free_forces(std::span<const NetForce> forces, std::span<const Complex> targets,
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

// By Green's theorem, the layers of a Stokeslet's own velocity and traction give its flow outside
// the curve, and none inside. They are taken from the force's single layer, which leaves no net
// force.
SurfaceForce::SurfaceForce(const Curve& curve, const VectorField& density, double viscosity) {
  const auto [pole, radius] = inner_circle(curve, derivative(curve));
  const VectorField arms = curve - pole;
  depth = radius;
  net = {pole, 2 * pi * density.mean() / viscosity,
         2 * pi * cross(arms, density).mean() / viscosity};
  VectorField logarithm(curve.size());  // of the arms, less iα
  double turned = 0;
  for (Index j = 0; j < curve.size(); ++j) {
    if (j > 0) turned += std::arg(arms[j] * std::conj(arms[j - 1])) - 2 * pi / double(curve.size());
    logarithm[j] = {0.5 * std::log(dot(arms[j], arms[j])), turned};
  }
  layer.opposite = arms.unaryExpr([&](Complex r) { return stokeslet(r, net.force, depth); });
  mean_flow = layer.opposite.mean();
  layer.opposite = (mean_flow - layer.opposite) * double_layer_factor;
  layer.density = to_values(integrated(to_spectrum(density))) * single_layer_factor(viscosity) +
                  (logarithm - logarithm.mean()) * (net.force / Complex{0, 16 * pi * pi});
}

void add_point_forces(std::span<const NetForce> forces, const Lattice& lattice, double tolerance,
                      const Eigen::ArrayXcd& targets, VectorField& velocity) {
  constexpr std::size_t block = 64;
  if (forces.empty()) return;
  const std::optional<PeriodicKernel> kernel =
      lattice.empty() ? std::nullopt : std::optional(PeriodicKernel(lattice));
  parallel_blocks(targets.size(), block, [&](std::size_t first, std::size_t size) {
    const auto points = span_of(targets).subspan(first, size);
    if (!kernel) {
      return vectorised([&] {
        if (tolerance >= 1e-5) return add_free_forces<float>(forces, points, &velocity[first]);
        add_free_forces<double>(forces, points, &velocity[first]);
      });
    }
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
