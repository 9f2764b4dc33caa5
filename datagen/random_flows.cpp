#include "datagen/random_flows.hpp"

#include <array>

#include "geometry/measures.hpp"
#include "geometry/shapes.hpp"
#include "runfile/state_io.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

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
  Material material{1, settings.reduced_area, 1};
  if (settings.is_mixed()) {
    const double area_place = random.uniform();
    material = settings.material_at(area_place, random.uniform());
  }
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

constexpr std::size_t trajectories_per_round = 32;

std::vector<Stretch> random_round(const DatagenSettings& settings, std::size_t round) {
  return parallel_map(trajectories_per_round, [&](std::size_t j) {
    return random_trajectory(settings, Random(~settings.seed, round * trajectories_per_round + j));
  });
}

std::vector<Stretch> stored_round(const DatagenSettings& settings, const Path& parts,
                                  std::size_t round) {
  const std::string key = sha256(fmt::format("{} {} {} {}", settings.seed, settings.kinds_key(),
                                             settings.random_flows.least_capillary,
                                             settings.random_flows.most_capillary));
  const Path path = parts / fmt::format("random_{}_{:05}.h5", key.substr(0, 12), round);
  if (!std::filesystem::exists(path)) {
    const std::vector<Stretch> stretches = random_round(settings, round);
    write_atomically(path, [&](const Path& temporary) {
      Hdf5File file(temporary, Hdf5File::Mode::create);
      file.set_format("mlarm data set part", data_set_version);
      for (std::size_t j = 0; j < stretches.size(); ++j) {
        write_fields(file, fmt::format("shapes/{}", j), stretches[j].shapes);
      }
      file.close();
    });
  }
  const Hdf5File file(path, Hdf5File::Mode::read);
  std::vector<Stretch> stretches(trajectories_per_round);
  for (std::size_t j = 0; j < stretches.size(); ++j) {
    stretches[j].shapes = read_fields(file, fmt::format("shapes/{}", j));
  }
  return stretches;
}

}  // namespace

ShapeSource random_flow_source(const DatagenSettings& settings, const Path& parts, Shard shard) {
  constexpr std::uint64_t first_number = 1U << 30U;  // past those of any Couette run
  return [&settings, parts, shard](std::size_t own_round) {
    const std::size_t round = own_round * shard.count + shard.index;
    std::vector<Stretch> stretches =
        parts.empty() ? random_round(settings, round) : stored_round(settings, parts, round);
    for (std::size_t j = 0; j < stretches.size(); ++j) {
      stretches[j].number = first_number + round * trajectories_per_round + j;
    }
    return stretches;
  };
}

}  // namespace mlarm
