#include "analysis/field_table.hpp"
#include "analysis/run_tables.hpp"
#include "geometry/point_grid.hpp"
#include "stepping/fluid/rheology.hpp"
#include "storage/time_series.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// Points on lines along the flow, as far as they are in the fluid.
struct Probes {
  ScalarField positions;  ///< of the lines, across the flow
  std::vector<Complex> points;
  std::vector<Complex> directions;
  std::vector<Index> lines;
};

Probes probes_of(const SavedRun& run, const Suspension& suspension, const Selection& selection) {
  constexpr Index per_line = 128;
  const std::vector<Polygon> outlines = run.fluid_outlines();
  if (outlines.empty())
    throw InputError("{}: a velocity profile needs walls or a periodic domain",
                     run.path().string());
  const Across across = run.across(selection);
  const ScalarField levels = joined(run.lattice(0).empty() ? outlines : std::vector{outlines[0]})
                                 .unaryExpr([&](Complex z) { return coordinate_of(z, across); });
  const auto [low, high] = bounding_box(outlines[0]);
  const auto middles = [](Index count, double from, double to) -> ScalarField {
    return from +
           (to - from) * ScalarField::LinSpaced(count, 0.5, double(count) - 0.5) / double(count);
  };
  Probes probes{middles(selection.bins, levels.minCoeff(), levels.maxCoeff()), {}, {}, {}};
  const ScalarField along = across == Across::radius ? middles(per_line, 0, 2 * pi)
                            : across == Across::x    ? middles(per_line, low.imag(), high.imag())
                                                     : middles(per_line, low.real(), high.real());
  for (Index line = 0; line < selection.bins; ++line) {
    const double level = probes.positions[line];
    const VectorField points = along.unaryExpr([&](double s) {
      return across == Across::radius ? std::polar(level, s)
             : across == Across::x    ? Complex{level, s}
                                      : Complex{s, level};
    });
    const std::vector<char> wet = wet_points(suspension, points);
    for (Index j = 0; j < per_line; ++j) {
      if (wet[j] == 0) continue;
      probes.points.push_back(points[j]);
      probes.directions.push_back(
          across == Across::y ? 1 : imaginary_unit * (across == Across::x ? 1 : points[j] / level));
      probes.lines.push_back(line);
    }
  }
  return probes;
}

std::string mean_cells(const ScalarField& samples) {
  const Mean mean = mean_of(samples);
  return csv_cell(mean.value) + csv_cell(mean.standard_error) + '\n';
}

}  // namespace

std::string velocity_profile_table(const SavedRun& run, const Selection& selection) {
  const Suspension suspension = run.suspension();
  const Probes probes = probes_of(run, suspension, selection);
  const Eigen::ArrayXXd rows =
      measure_frames(run.frames(selection), [&](std::size_t frame) -> ScalarField {
        const VectorField velocity =
            Fluid(suspension, run.own_shapes(frame), run.times()[frame])
                .at(VectorField::Map(probes.points.data(), std::ssize(probes.points)))
                .velocity;
        ScalarField sums = ScalarField::Zero(selection.bins);
        ScalarField counts = sums;
        for (Index j = 0; j < velocity.size(); ++j) {
          sums[probes.lines[j]] += (velocity[j] * std::conj(probes.directions[j])).real();
          counts[probes.lines[j]] += 1;
        }
        return sums / counts;
      });
  std::string csv = "position,velocity,standard_error\n";
  for (Index line = 0; line < selection.bins; ++line)
    csv += fmt::format("{:.9g}", probes.positions[line]) + mean_cells(rows.col(line));
  return csv;
}

std::string wall_stress_table(const SavedRun& run, const Selection& selection) {
  if (run.wall_curves().empty()) throw InputError("{}: has no walls", run.path().string());
  const Suspension suspension = run.suspension();
  const Eigen::ArrayXXd rows =
      measure_frames(run.frames(selection), [&](std::size_t frame) -> ScalarField {
        const double time = run.times()[frame];
        return wall_stresses(suspension, Fluid(suspension, run.own_shapes(frame), time), time)
            .real();
      });
  std::string csv = "wall,x,y,shear_stress,standard_error\n";
  const Domain& domain = suspension.domain();
  Index column = 0;
  for (std::size_t k = 0; k < domain.curves().size(); ++k) {
    const double sign = domain.advance(k) < 0 ? -1 : 1;
    for (const Complex z : domain.curves()[k])
      csv += fmt::format("{},{:.9g},{:.9g}", k, z.real(), z.imag()) +
             mean_cells(sign * rows.col(column++));
  }
  return csv;
}

}  // namespace mlarm
