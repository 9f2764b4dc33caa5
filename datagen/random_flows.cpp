#include "datagen/random_flows.hpp"

#include <array>

#include "geometry/measures.hpp"
#include "geometry/shapes.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "vesicle/implicit_solver.hpp"

namespace mlarm {
namespace {

/// u = φ − z·conj(φ′) − conj(ψ) solves Stokes's equations for any holomorphic φ and ψ. These are
/// cubics, scaled so that the gradient on a circle of `radius` is about that of a shear of `rate`.
Flow random_stokes_flow(Random& random, double radius, double rate) {
  std::array<Complex, 3> phi;
  std::array<Complex, 3> psi;
  double squared = 0;
  for (std::size_t j = 0; j < phi.size(); ++j) {
    const double size = random.log_uniform(0.03, 1) * (j == 2 ? 0.3 : 1);
    phi[j] = size * Complex{random.normal(), random.normal()} / 2.0;
    psi[j] = size * Complex{random.normal(), random.normal()};
    // Below the strain, vorticity leaves a vesicle stretched along one axis; above, it tumbles.
    if (j == 0) phi[j] = {0, std::abs(psi[j]) * random.uniform(-0.8, 0.8)};
    squared += std::pow(double(j + 1), 2) * (4 * std::norm(phi[j]) + std::norm(psi[j]));
  }
  const double speed = rate * radius / std::sqrt(2 * squared);
  return [=](Complex point) {
    const Complex z = point / radius;
    const Complex slope = phi[0] + z * (2.0 * phi[1] + 3.0 * z * phi[2]);
    return speed * (z * (phi[0] + z * (phi[1] + z * phi[2])) - z * std::conj(slope) -
                    std::conj(z * (psi[0] + z * (psi[1] + z * psi[2]))));
  };
}

Stretch random_trajectory(const DatagenSettings& settings, Random random) {
  constexpr int flows = 3;
  constexpr int frames_per_flow = 10;
  constexpr double strain_per_step = 0.1;
  constexpr double longest_step = 5e-4;
  const Material material{1, settings.reduced_area, 1};
  const double radius = std::sqrt(material.area() / pi);
  Suspension suspension;
  suspension.materials = {material};
  const DirectSum sum;
  const ImplicitSolver solver(suspension, sum, {});
  State state;
  state.shapes = {ellipse(1, material.reduced_area, 32) * std::polar(1.0, random.angle())};
  Stretch stretch;
  try {
    for (int flow = 0; flow < flows; ++flow) {
      const double rate = random.log_uniform(settings.random_flows.least_capillary,
                                             settings.random_flows.most_capillary) /
                          std::pow(radius, 3);
      suspension.flow = random_stokes_flow(random, radius, rate);
      const double step = std::min(strain_per_step / rate, longest_step);
      for (int frame = 0; frame < frames_per_flow; ++frame) {
        // Frames spread out as the transient dies down. The first ones catch the young ellipse.
        const bool young = flow == 0 && frame < 2;
        for (int j = 0; j <= (young ? 0 : frame); ++j) {
          state = advance(solver, state, young ? step * random.log_uniform(0.005, 1) : step);
          state.shapes[0] -= centroid(state.shapes[0]);
        }
        stretch.shapes.push_back(state.shapes[0]);
      }
    }
  } catch (const StepFailure&) {
    stretch.shapes.clear();  // the flow pinched the vesicle shut
  }
  return stretch;
}

}  // namespace

ShapeSource random_flow_source(const DatagenSettings& settings) {
  constexpr std::size_t trajectories_per_round = 32;
  return [&settings](std::size_t round) {
    return parallel_map(trajectories_per_round, [&](std::size_t j) {
      return random_trajectory(settings,
                               Random(~settings.seed, round * trajectories_per_round + j));
    });
  };
}

}  // namespace mlarm
