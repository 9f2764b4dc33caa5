#include "analysis/driving_power.hpp"
#include "analysis/run_tables.hpp"
#include "geometry/measures.hpp"
#include "storage/time_series.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// What the vesicles hold and carry, between x = ±`half_length`.
struct Cargo {
  double area = 0;
  Complex momentum = 0;  ///< the integral of the velocity over that area
};

Cargo cargo_of(const std::vector<Curve>& shapes, const std::vector<std::size_t>& members,
               const Fluid& fluid, double half_length) {
  Cargo cargo;
  for (const std::size_t i : members) {
    Curve cut = resample(shapes[i], 8 * shapes[i].size());
    const VectorField slope = derivative(cut);
    const ScalarField outflow = cross(resample(fluid.membrane_velocities()[i], cut.size()), slope);
    cut.real() = cut.real().max(-half_length).min(half_length);
    cut -= cut.mean();
    cargo.area += 2 * pi * (cut.real() * slope.imag()).mean();
    cargo.momentum += 2 * pi * (cut * outflow).mean();
  }
  return cargo;
}

/// Of a run with fixed steps, which holds only how far each vesicle has been moved back.
std::vector<Passage> passages_from_shifts(const SavedRun& run) {
  std::vector<Passage> passages;
  std::vector<double> entered(run.vesicle_count(), -1);
  for (std::size_t frame = 1; frame < run.times().size(); ++frame) {
    const std::vector<Complex> before = run.shifts(frame - 1);
    const std::vector<Complex> now = run.shifts(frame);
    const double time = run.times()[frame];
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (now[i] != before[i])
        passages.push_back({time, double(i), 0, 0, std::exchange(entered[i], time)});
    }
  }
  return passages;
}

}  // namespace

std::string flow_table(const SavedRun& run, const Selection& selection) {
  if (run.lattice(0).is_double()) {
    return series_table(
        rows_of(run, selection),
        {"pressure_drop_x", "pressure_drop_y", "mean_velocity_x", "mean_velocity_y"},
        [&](std::size_t frame) -> ScalarField {
          const auto [drop, flux] = run.throughput(frame);
          return Eigen::Array4d(drop.real(), drop.imag(), flux.real(), flux.imag());
        });
  }
  const std::vector<std::string> columns{"pressure_drop", "flow_rate"};
  if (run.has_throughput()) {
    return series_table(rows_of(run, selection), columns, [&](std::size_t frame) -> ScalarField {
      const auto [drop, flux] = run.throughput(frame);
      return Eigen::Array2d(drop.real(), flux.real());
    });
  }
  const auto has_openings = [](const Section& wall) { return wall.has("openings"); };
  if (run.flow_type != "channel" &&
      !(run.flow_type == "walls" && std::ranges::any_of(run.flow.list("walls"), has_openings))) {
    throw InputError(
        "{}: has no flow rate. That needs a channel, a periodic domain or walls with openings",
        run.path().string());
  }
  DrivingPower driving(run);
  return series_table(rows_of(run, selection), columns, [&](std::size_t frame) -> ScalarField {
    return Eigen::Array2d(driving.pressure_drop(frame), driving.flow_rate(run.times()[frame]));
  });
}

std::string haematocrit_table(const SavedRun& run, const Selection& selection) {
  const Lattice lattice = run.lattice(0);
  if (lattice.empty() && run.flow_type != "channel") {
    throw InputError(
        "{}: a haematocrit needs a channel or a periodic domain. For a junction, 'analyze "
        "passages' counts the cells of each outlet",
        run.path().string());
  }
  const DrivingPower device(run);
  const Suspension suspension = run.suspension();
  const double length = lattice.empty() ? 2 * run.half_length() : lattice.along.real();
  const bool is_empty = run.vesicle_count() == 0 && selection.population == 0;
  const std::vector<std::size_t> members =
      is_empty ? std::vector<std::size_t>() : run.members(selection);
  // Between plates that slide against each other, or in bulk shear, nothing is discharged.
  constexpr double largest = 2;
  return ratio_table(
      rows_of(run, selection), {"tube_haematocrit", "discharge_haematocrit"},
      Eigen::Array2d(largest, largest), [&](std::size_t frame) {
        const double time = run.times()[frame];
        const std::vector<Curve> shapes = run.own_shapes(frame);
        const Cargo cargo =
            cargo_of(shapes, members, Fluid(suspension, shapes, time), run.half_length());
        const Complex whole = lattice.empty() ? length * device.flow_rate(time)
                                              : run.throughput(frame).flux *
                                                    (lattice.is_double() ? lattice.area() : length);
        const double size = magnitude(whole);  // what flows back counts too
        return Ratios{Eigen::Array2d(cargo.area, size > 0 ? dot(cargo.momentum, whole) / size : 0),
                      Eigen::Array2d(device.area(), size)};
      });
}

std::string passage_table(const SavedRun& run, const Selection& selection) {
  if (!run.flow.has("recycle") ||
      (!run.flow.is_mapping("recycle") && !run.flow.flag("recycle", true))) {
    throw InputError(
        "{}: has no passages, since it does not recycle its vesicles. In a periodic domain, "
        "'analyze motion' gives the whole paths",
        run.path().string());
  }
  const std::optional<std::vector<Passage>> listed = run.passages();
  std::string csv = "time,vesicle,inlet,outlet,transit_time,population\n";
  const std::vector<std::int64_t> populations = run.populations();
  for (const Passage& each : listed ? *listed : passages_from_shifts(run)) {
    if (each.time < selection.from || each.time > selection.to) continue;
    csv += fmt::format("{:.12g},{},{},{}{}{}\n", each.time, int(each.vesicle) + 1,
                       int(each.inlet) + 1, int(each.outlet) + 1,
                       csv_cell(each.entered < 0 ? no_value : each.time - each.entered),
                       csv_cell(each.vesicle < double(populations.size())
                                    ? double(populations[std::size_t(each.vesicle)])
                                    : no_value));
  }
  return csv;
}

}  // namespace mlarm
