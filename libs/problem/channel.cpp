#include "problem/channel.hpp"

#include "geometry/fourier.hpp"
#include "geometry/rounding.hpp"
#include "geometry/shapes.hpp"
#include "problem/checks.hpp"
#include "support/checks.hpp"

namespace mlarm {
namespace {

double half_width_at(const Channel& channel, double x) {
  if (!channel.constriction) return channel.width / 2;
  const double along = 2 * (x - channel.constriction->position) / channel.constriction_length();
  const double depth = std::exp2(-std::pow(along, 4));
  return (channel.width - (channel.width - channel.constriction->width) * depth) / 2;
}

void check_constriction(const Channel& channel, const Channel::Constriction& throat) {
  require_positive("width", throat.width);
  require_positive("length", channel.constriction_length());
  require(throat.width < channel.width, "width", "must be less than the channel's");
  require(
      std::abs(throat.position) + channel.constriction_length() <= channel.length / 2 * (1 + 1e-9),
      "", "does not fit: its slopes reach one length to each side of its position");
}

/// Beyond its length the channel goes on for `extension`, and is closed.
Curve channel_wall(const Channel& channel, double extension, double radius) {
  const double end = channel.length / 2 + extension;
  const auto steps = Index(std::ceil(16 * end / radius));
  Polygon outline(2 * (steps + 1));
  for (Index j = 0; j <= steps; ++j) {
    const double x = end * (2 * double(j) / double(steps) - 1);
    outline[j] = {x, -half_width_at(channel, x)};
    outline[outline.size() - 1 - j] = std::conj(outline[j]);
  }
  return with_round_corners(outline, radius);
}

/// Beside a side wall a pillar shrinks, or is left out, so that no wide lane opens there for the
/// flow to bypass the array.
std::vector<Curve> array_pillars(const Channel& channel, const Channel::PillarArray& array) {
  const auto [radius, spacing, given_columns, shift] = array;
  require_positive("radius", radius);
  require_positive("spacing", spacing);
  require(spacing > 2 * radius, "spacing", "must be more than twice the radius");
  require(channel.most_columns() >= 1, "spacing", "is more than the channel's length");
  const std::int64_t columns = given_columns.value_or(channel.most_columns());
  require_between("columns", double(columns), 1, double(channel.most_columns()));
  require_between("shift", shift, -1, 1);
  const double rows = std::ceil(channel.width / spacing / 2) + 1;
  require(2 * (rows - 1) * double(columns) <= most_walls, "",
          fmt::format("more pillars than the limit of {}", most_walls));
  std::vector<Curve> pillars;
  for (std::int64_t column = 0; column < columns; ++column) {
    const double place = double(column) - double(columns - 1) / 2;
    for (auto row = std::int64_t(-rows); row <= std::int64_t(rows); ++row) {
      const Complex center =
          spacing * Complex{place, double(row) + std::remainder(place * shift, 1)};
      const double inner_edge = std::abs(center.imag()) - radius;
      const double room =
          half_width_at(channel, center.real()) - (spacing - 2 * radius) / 3 - inner_edge;
      const double own = std::min(radius, room / 2);
      if (own < radius / 4) continue;
      pillars.push_back(circle({center.real(), std::copysign(inner_edge + own, center.imag())}, own,
                               circle_points));
    }
  }
  require(!pillars.empty(), "", "no pillar fits; the channel is too narrow");
  return pillars;
}

void add_pillars(const Channel& channel, std::vector<WallShape>& walls) {
  const auto key_of = [&](std::size_t wall) {
    return wall <= channel.pillars.size() ? fmt::format("pillars[{}]", wall - 1) : "pillars";
  };
  for (const Channel::Pillar& pillar : channel.pillars) {
    const std::string key = key_of(walls.size());
    require(walls.size() < most_walls, key, fmt::format("is past the limit of {}", most_walls));
    require_positive(key + ".radius", pillar.radius);
    walls.push_back({circle(pillar.center, pillar.radius, circle_points), 0, 0});
    require(walls.back().curve.real().abs().maxCoeff() <= channel.length / 2, key,
            "is not within the channel's length, which is centred on x = 0");
  }
  if (channel.pillar_array) {
    const auto array = [&] { return array_pillars(channel, *channel.pillar_array); };
    for (const Curve& pillar : within("pillars", array)) walls.push_back({pillar, 0, 0});
  }
  if (const auto fault = find_misplaced_wall(walls, key_of))
    throw KeyError(key_of(fault->index), fault->cause);
}

}  // namespace

double Channel::constriction_length() const {
  return constriction && constriction->length ? *constriction->length : std::min(width, length / 2);
}

Flow Channel::end_flow(double rate) const {
  // Poiseuille's flow vanishes on the straight walls, so it passes smoothly into the ends.
  return [poiseuille = parabolic_flow(1.5 * rate / width, width / 2), end = length / 2](Complex z) {
    return std::abs(z.real()) > end ? poiseuille(z) : 0;
  };
}

std::int64_t Channel::most_columns() const {
  if (!pillar_array || !(pillar_array->spacing > 0 && length > 0)) return 0;
  const double fitting = std::floor(length / pillar_array->spacing * (1 + 1e-9));
  return std::int64_t(std::min<double>(fitting, most_walls));
}

ScalarField end_strips(const Curve& wall, double length) {
  const ScalarField beyond = wall.real() - wall.real().max(-length / 2).min(length / 2);
  return beyond * derivative(wall).imag() * (2 * pi / double(wall.size()));
}

double end_resistance(const Curve& wall, double length, double width) {
  // The ends hold Poiseuille's flow.
  return ((wall.imag() * (12 / std::pow(width, 3))).square() * end_strips(wall, length)).sum();
}

FlowConfig channel_device(const Channel& channel, double largest_perimeter) {
  require_positive("length", channel.length);
  require_positive("width", channel.width);
  require_finite("flow_rate", channel.flow_rate);
  require_finite("pressure_drop", channel.pressure_drop.value_or(0));
  require(!channel.pressure_drop || channel.flow_rate == 0, "",
          "give one of 'flow_rate' and 'pressure_drop'");
  require_positive("perimeter", largest_perimeter);
  if (channel.constriction)
    within("constriction", [&] { check_constriction(channel, *channel.constriction); });
  const double feature = channel.constriction ? channel.constriction_length() : channel.length;
  const double radius = std::min({channel.width / 5, largest_perimeter / 4, feature / 10});
  const double extension = 0.8 * largest_perimeter + radius;  // see `recycle`
  require(2 * (channel.length + 2 * extension + channel.width) * least_corner_radius <= radius,
          "length",
          "is too large beside the width, the constriction and the vesicles. A shorter channel "
          "that recycles them does the same");
  FlowConfig config;
  config.device_type = "channel";
  config.walls = {{channel_wall(channel, extension, radius), 0, 0}};
  config.pressure_drop = channel.pressure_drop;
  const double rate = !channel.pressure_drop       ? channel.flow_rate
                      : *channel.pressure_drop < 0 ? -1
                                                   : 1;
  config.walls[0].surface_flow = channel.end_flow(rate);
  const Complex corner{channel.length / 2, channel.width / 2};
  config.section = {-corner, corner};
  if (rate != 0) {
    const double forward = rate < 0 ? -1 : 1;
    const Complex end = forward * (corner + extension);
    config.outlets = {{end, std::conj(end), -std::abs(rate)}};
    if (channel.recycle) config.recycling = {-forward * corner.real(), forward * corner.real()};
  }
  add_pillars(channel, config.walls);
  return config;
}

}  // namespace mlarm
