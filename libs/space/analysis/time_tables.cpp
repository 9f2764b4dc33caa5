#include "space/analysis/saved_run.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Centroid {
  double volume = 0;
  Vector place, velocity;
};

std::vector<Centroid> centroids_at(const SavedRun& run, std::size_t frame,
                                   const std::vector<std::size_t>& members) {
  const std::vector<Snapshot> snapshots =
      members.empty() ? std::vector<Snapshot>() : run.snapshots(frame);
  return parallel_map(members.size(), [&](std::size_t k) {
    const Snapshot& now = snapshots[members[k]];
    const Moments moments(now.shape);
    return Centroid{moments.volume, moments.centroid, centroid_velocity(now.shape, now.velocity)};
  });
}

double volume_of_all(const SavedRun& run) {
  double sum = 0;
  for (const Particle& particle : run.particles()) sum += volume_of(particle.shape);
  return sum;
}

/// The power that drives a flow, in two parts.
struct Power {
  double plain = 0;  ///< without particles. In an open domain, in their place
  double added = 0;
};

/// The flow without particles has the same flow rate.
Power power_in_channel(const SavedRun& run, std::size_t frame) {
  const Domain& domain = run.problem.domain;
  const double flow = run.flow_rates[frame];
  const double plain =
      run.problem.viscosity * domain.size.x() * flow * flow / Poiseuille{domain}.flow_rate();
  return {plain, run.pressure_drops[frame] * flow - plain};
}

}  // namespace

std::string motion_table(const SavedRun& run, const Selection& selection) {
  const std::vector<std::size_t> members = run.members(selection);
  const Across across = run.across(selection);
  const auto row_of = [&](const Centroid& each) -> Eigen::ArrayXd {
    return (Eigen::VectorXd(7) << each.place, each.velocity,
            across.gradient_at(each.place).dot(each.velocity))
        .finished();
  };
  const std::vector<std::string> columns{
      "x", "y", "z", "velocity_x", "velocity_y", "velocity_z", "migration_velocity"};
  if (selection.means) {
    return series_table(run.rows(selection), columns, [&](std::size_t frame) {
      Eigen::ArrayXd mean = Eigen::ArrayXd::Zero(std::ssize(columns));
      for (const Centroid& each : centroids_at(run, frame, members))
        mean += row_of(each) / double(members.size());
      return mean;
    });
  }
  const auto first = std::size_t(
      std::ranges::find(run.particles(), run.particles()[members[0]].kind, &Particle::kind) -
      run.particles().begin());
  std::string csv = fmt::format("time,number,{},population\n", fmt::join(columns, ","));
  for (const std::size_t frame : run.rows(selection).frames) {
    const std::vector<Centroid> centroids = centroids_at(run, frame, members);
    for (std::size_t k = 0; k < members.size(); ++k) {
      csv +=
          fmt::format("{:.12g},{},{:.12g},{}\n", run.times()[frame], members[k] - first + 1,
                      fmt::join(row_of(centroids[k]), ","), run.particles()[members[k]].population);
    }
  }
  return csv;
}

std::string flow_table(const SavedRun& run, const Selection& selection) {
  const Problem& problem = run.problem;
  if (problem.domain.is_channel()) {
    return series_table(run.rows(selection), {"pressure_drop", "flow_rate"},
                        [&](std::size_t frame) {
                          return Eigen::Array2d(run.pressure_drops[frame], run.flow_rates[frame]);
                        });
  }
  if (problem.domain.kind != Domain::box)
    throw InputError("{}: has no flow rate. That needs a periodic domain", run.path().string());
  Vector drop = Vector::Zero();  // the pressure bears the particles' weight
  for (const Particle& each : run.particles()) {
    drop -= each.material.excess_density * volume_of(each.shape) / problem.domain.volume() *
            problem.gravity.cwiseProduct(problem.domain.size);
  }
  return series_table(run.rows(selection),
                      {"pressure_drop_x", "pressure_drop_y", "pressure_drop_z", "mean_velocity_x",
                       "mean_velocity_y", "mean_velocity_z"},
                      [&](std::size_t frame) -> Eigen::ArrayXd {
                        return (Eigen::VectorXd(6) << drop,
                                problem.flow.stream_at(just_before(run.times()[frame])))
                            .finished();
                      });
}

std::string viscosity_table(const SavedRun& run, const Selection& selection) {
  const Problem& problem = run.problem;
  const bool is_periodic = problem.domain.is_periodic();
  const double volume = is_periodic ? problem.domain.volume() : volume_of_all(run);
  const double fraction = is_periodic ? volume_of_all(run) / volume : no_value;
  std::vector<std::string> columns{"volume_fraction", "effective_viscosity", "relative_viscosity",
                                   "intrinsic_viscosity"};
  if (problem.domain.kind == Domain::box)
    columns.insert(columns.end(), {"normal_stress_difference", "second_normal_stress_difference"});
  // A flow that changes with time may stop, and the particles' relaxation then outweighs it.
  constexpr double most_gain = 1e12;
  using Row = Eigen::Array<double, 6, 1>;
  const Row largest(most_gain, problem.viscosity * most_gain, most_gain, most_gain, unlimited,
                    unlimited);
  bool is_sheared = false;
  std::string csv = ratio_table(run.rows(selection), columns, largest, [&](std::size_t frame) {
    const Tensor stress = run.stresslet(frame) / volume;
    const Tensor gradient = problem.flow.gradient_at(just_before(run.times()[frame]));
    const Tensor strain = (gradient + gradient.transpose()) / 2;
    const auto [plain, added] = problem.domain.is_channel()
                                    ? power_in_channel(run, frame)
                                    : Power{2 * problem.viscosity * strain.squaredNorm(),
                                            stress.cwiseProduct(strain).sum()};
    is_sheared |= plain > std::abs(added) / most_gain;
    const double power = is_periodic ? plain + added : no_value;
    return Ratios{Row(fraction, problem.viscosity * power, power,
                      fraction == 0 ? no_value : added / (is_periodic ? fraction : 1),
                      stress(0, 0) - stress(1, 1), stress(1, 1) - stress(2, 2)),
                  Row(1, plain, plain, plain, 1, 1)};
  });
  if (!is_sheared) {
    throw InputError("{}: no viscosity can be measured, because {}", run.path().string(),
                     volume > 0 ? "the fluid is not sheared" : "it has no particles");
  }
  return csv;
}

std::string haematocrit_table(const SavedRun& run, const Selection& selection) {
  const Domain& domain = run.problem.domain;
  if (!domain.is_periodic())
    throw InputError("{}: a haematocrit needs a periodic domain", run.path().string());
  const std::vector<std::size_t> members =
      run.particles().empty() ? std::vector<std::size_t>() : run.members(selection);
  constexpr double largest = 2;  // where the flow stops, nothing is discharged
  return ratio_table(
      run.rows(selection), {"tube_haematocrit", "discharge_haematocrit"},
      Eigen::Array2d(largest, largest), [&](std::size_t frame) {
        // The integral of the velocity over the period. What flows back counts too.
        const Vector whole =
            domain.is_channel()
                ? Vector(domain.size.x() * run.flow_rates[frame], 0, 0)
                : domain.volume() * run.problem.flow.stream_at(just_before(run.times()[frame]));
        Eigen::Array2d cargo = Eigen::Array2d::Zero();
        for (const Centroid& each : centroids_at(run, frame, members))
          cargo += each.volume * Eigen::Array2d(1, each.velocity.dot(whole.normalized()));
        return Ratios{cargo, Eigen::Array2d(domain.volume(), whole.norm())};
      });
}

}  // namespace mlarm::space
