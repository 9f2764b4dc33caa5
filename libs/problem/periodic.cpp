#include "problem/periodic.hpp"

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/point_grid.hpp"
#include "problem/checks.hpp"
#include "support/checks.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

/// The points along +x, without repeats and without the end of the period.
Polygon one_period(const Polygon& given, double length) {
  require(given.size() > 0 && given.allFinite(), "",
          "needs at least one point, and only finite ones");
  std::vector<Complex> points(given.begin(), given.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.back().real() < points.front().real()) std::ranges::reverse(points);
  const Complex gap = points.front() + length - points.back();
  const double rounding = 1e-6 * length;
  const std::string ends = fmt::format(
      "its ends do not meet: it runs from ({:g}, {:g}) to ({:g}, {:g}), and the period is {:g}",
      points.front().real(), points.front().imag(), points.back().real(), points.back().imag(),
      length);
  require(gap.real() > -rounding, "", ends + ". Give just one period");
  if (gap.real() < rounding) {
    require(std::abs(gap.imag()) < rounding, "",
            ends + ". It must end at the height at which it begins");
    points.pop_back();
  }
  Polygon polygon = Polygon::Map(points.data(), std::ssize(points));
  constexpr Index many_points = 12;  // they are samples, and the step back to the first is one more
  const double longest =
      magnitude(edges_of(polygon)).head(polygon.size() - 1).matrix().lpNorm<Eigen::Infinity>();
  require(polygon.size() < many_points || magnitude(gap) < 4 * longest, "",
          ends + ". If that long last edge is meant, give the end point too");
  return polygon;
}

/// Its first point is the one nearest to the left edge of the cell.
Curve side_through(const Polygon& given, const PeriodicChannel& channel, const char* name) {
  std::optional<double> radius = channel.corner_radius;
  const Curve curve = open_curve_through(one_period(given, channel.length), channel.length, radius);
  if (radius && !channel.corner_radius) {
    notice(
        "the {} side has corners, which are rounded with the radius {:.3g} (corner_radius sets it)",
        name, *radius);
  }
  const Index n = curve.size();
  const Curve moved = curve - channel.length * std::ceil(curve[0].real() / channel.length + 0.5);
  const auto at = [&](Index j) {
    return moved[j % n] + channel.length * std::floor(double(j) / double(n));
  };
  Index first = 0;
  while (at(first).real() < -channel.length / 2 * (1 + 1e-12)) ++first;
  const Polygon two_periods = Polygon::NullaryExpr(2 * n + 2, [&](Index j) {
    const Complex deep{0, -1e3 * channel.length};
    return j < 2 * n ? at(j) : j == 2 * n ? at(2 * n) : at(n) + deep;
  });
  if (const auto crossing = find_crossing(two_periods); crossing && crossing->second < 2 * n) {
    const Complex place = two_periods[crossing->first];
    throw KeyError("", fmt::format("crosses itself near the height {:g}", place.imag()));
  }
  return Curve::NullaryExpr(n, [&](Index j) { return at(first + j); });
}

void add_periodic_pillars(const std::vector<Curve>& pillars, const Lattice& lattice,
                          FlowConfig& flow) {
  for (const Curve& pillar : pillars) {
    require(pillar.size() >= 8 && pillar.allFinite(), "pillars",
            "each needs at least 8 finite points");
    flow.walls.push_back({pillar - lattice.cell_of(centroid(pillar)), 0, 0});
  }
}

}  // namespace

FlowConfig periodic_channel(const PeriodicChannel& channel) {
  require_positive("length", channel.length);
  require(!(channel.pressure_drop && channel.flow_rate), "flow_rate",
          "cannot be given beside pressure_drop, since each follows from the other");
  require(channel.corner_radius.value_or(0) >= 0, "corner_radius", "must not be negative");
  FlowConfig flow;
  flow.device_type = "periodic_channel";
  flow.periodic = {{channel.length},
                   channel.flow_rate.has_value(),
                   channel.flow_rate.value_or(channel.pressure_drop.value_or(0))};
  const Curve lower =
      within("lower", [&] { return side_through(channel.lower, channel, "lower"); });
  Curve upper = within("upper", [&] { return side_through(channel.upper, channel, "upper"); });
  upper[0] += channel.length;
  upper.tail(upper.size() - 1).reverseInPlace();
  flow.walls = {{.curve = lower,
                 .velocity = 0,
                 .sliding_speed = channel.wall_speeds[0],
                 .advance = channel.length},
                {.curve = upper,
                 .velocity = 0,
                 .sliding_speed = -channel.wall_speeds[1],
                 .advance = -channel.length}};
  add_periodic_pillars(channel.pillars, flow.periodic->lattice, flow);
  check_periodic(flow);
  return flow;
}

FlowConfig periodic_cell(const PeriodicCell& cell) {
  require_positive("cell", cell.size.real());
  require_positive("cell", cell.size.imag());
  require_between("shift", cell.shift, -1, 1);
  require(int(cell.pressure_drop.has_value()) + int(cell.mean_velocity.has_value()) +
                  int(cell.shear_rate.has_value()) ==
              1,
          "", "give one of 'pressure_drop', 'mean_velocity' and 'shear_rate'");
  require(!cell.shear_rate || cell.pillars.empty(), "shear_rate",
          "cannot be given with pillars, which would have to slide with the rows of cells");
  require(!cell.shear_rate || cell.shift == 0, "shift", "must be 0 with a shear_rate");
  require_finite("row_offset", cell.row_offset);
  require(cell.row_offset == 0 || (cell.pillars.empty() && cell.shift == 0), "row_offset",
          "cannot be given with pillars or a shift");
  FlowConfig flow =
      unbounded_flow(cell.shear_rate ? shear_flow(*cell.shear_rate) : quiescent_flow());
  flow.device_type = "periodic_cell";
  const Lattice lattice{{cell.size.real(), cell.shift * cell.size.imag()}, {0, cell.size.imag()}};
  flow.periodic = {lattice, !cell.pressure_drop,
                   cell.pressure_drop.value_or(cell.mean_velocity.value_or(0)),
                   cell.shear_rate.value_or(0), std::remainder(cell.row_offset, cell.size.real())};
  add_periodic_pillars(cell.pillars, lattice, flow);
  check_periodic(flow);
  return flow;
}

double fluid_area(const std::vector<Wall>& walls, const Lattice& lattice) {
  double total = lattice.area();
  for (const Wall& wall : walls) {
    total -= wall.advance == 0
                 ? area(wall.curve)
                 : 2 * pi * (wall.curve.imag() * slope_of(wall.curve, wall.advance).real()).mean();
  }
  return total;
}

}  // namespace mlarm
