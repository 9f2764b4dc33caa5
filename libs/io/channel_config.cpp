#include "geometry/rounding.hpp"
#include "geometry/shapes.hpp"
#include "io/wall_config.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

struct Channel {
  double length = 0;
  double width = 0;
  double throat_width = 0;
  double throat_length = 0;  ///< between the places where it is half as deep
  double throat_x = 0;

  double half_width_at(double x) const {
    const double depth = std::exp2(-std::pow(2 * (x - throat_x) / throat_length, 4));
    return (width - (width - throat_width) * depth) / 2;
  }
};

Channel read_channel_shape(const Section& section) {
  const double length = section.positive("length");
  const double width = section.positive("width");
  if (!section.has("constriction")) return {length, width, width, length, 0};
  const Section throat = section.section("constriction");
  throat.allow({"width", "length", "position"});
  const Channel channel{length, width, throat.positive("width"),
                        throat.positive("length", std::min(width, length / 2)),
                        throat.number("position", 0)};
  if (channel.throat_width >= width) throat.refuse("width", "must be less than the channel's");
  if (std::abs(channel.throat_x) + channel.throat_length > length / 2 * (1 + 1e-9)) {
    throat.refuse("", "does not fit: its slopes reach one length to each side of its position");
  }
  return channel;
}

/// Beyond its length the channel goes on for `extension`, and is closed.
Curve channel_wall(const Channel& channel, double extension, double radius) {
  const double end = channel.length / 2 + extension;
  const auto steps = Index(std::ceil(16 * end / radius));
  Polygon outline(2 * (steps + 1));
  for (Index j = 0; j <= steps; ++j) {
    const double x = end * (2 * double(j) / double(steps) - 1);
    outline[j] = {x, -channel.half_width_at(x)};
    outline[outline.size() - 1 - j] = std::conj(outline[j]);
  }
  return with_round_corners(outline, radius);
}

/// Columns of pillars, each `shift` of a spacing higher than the last. Beside a side wall a pillar
/// shrinks, or is left out, so that no wide lane opens there for the flow to bypass the array.
std::vector<Curve> pillar_array(const Section& array, const Channel& channel) {
  array.allow({"radius", "spacing", "columns", "shift"});
  const double radius = array.positive("radius");
  const double spacing = array.positive("spacing");
  if (spacing <= 2 * radius) array.refuse("spacing", "must be more than twice the radius");
  const double fitting = std::floor(channel.length / spacing * (1 + 1e-9));
  if (fitting < 1) array.refuse("spacing", "is more than the channel's length");
  const auto most = std::int64_t(std::min<double>(fitting, most_walls));
  const std::int64_t columns = array.integer("columns", 1, most, most);
  const double shift = array.between("shift", -1, 1, 0);
  const double rows = std::ceil(channel.width / spacing / 2) + 1;
  if (2 * (rows - 1) * double(columns) > most_walls) {
    array.refuse("", fmt::format("more pillars than the limit of {}", most_walls));
  }
  std::vector<Curve> pillars;
  for (std::int64_t column = 0; column < columns; ++column) {
    const double place = double(column) - double(columns - 1) / 2;
    for (auto row = std::int64_t(-rows); row <= std::int64_t(rows); ++row) {
      const Complex center =
          spacing * Complex{place, double(row) + std::remainder(place * shift, 1)};
      const double inner_edge = std::abs(center.imag()) - radius;
      const double room =
          channel.half_width_at(center.real()) - (spacing - 2 * radius) / 3 - inner_edge;
      const double own = std::min(radius, room / 2);
      if (own < radius / 4) continue;
      pillars.push_back(circle({center.real(), std::copysign(inner_edge + own, center.imag())}, own,
                               circle_points));
    }
  }
  if (pillars.empty()) array.refuse("", "no pillar fits; the channel is too narrow");
  return pillars;
}

void add_pillars(const Section& section, const Channel& channel, FlowConfig& config) {
  std::vector<Section> owners{section};
  if (section.is_list("pillars")) {
    for (const Section& entry : section.list("pillars")) {
      if (owners.size() == most_walls)
        entry.refuse("", fmt::format("is past the limit of {}", most_walls));
      config.walls.push_back({read_circle(entry), 0, 0});
      if (config.walls.back().curve.real().abs().maxCoeff() > channel.length / 2) {
        entry.refuse("", "is not within the channel's length, which is centred on x = 0");
      }
      owners.push_back(entry);
    }
  } else {
    for (const Curve& pillar : pillar_array(section.section("pillars"), channel)) {
      config.walls.push_back({pillar, 0, 0});
      owners.push_back(section.section("pillars"));
    }
  }
  check_walls(config.walls, owners);
}

}  // namespace

FlowConfig read_channel(const Section& section, double largest_perimeter) {
  section.allow({"type", "length", "width", "flow_rate", "constriction", "pillars", "recycle",
                 "wall_points"});
  const Channel channel = read_channel_shape(section);
  const double flow_rate = section.number("flow_rate");
  const double radius =
      std::min({channel.width / 5, largest_perimeter / 4, channel.throat_length / 10});
  const double extension = 0.8 * largest_perimeter + radius;  // see `recycle`
  if (2 * (channel.length + 2 * extension + channel.width) * least_corner_radius > radius) {
    section.refuse("length",
                   "is too large beside the width, the constriction and the vesicles. A shorter "
                   "channel that recycles them does the same");
  }
  FlowConfig config;
  config.walls = {{channel_wall(channel, extension, radius), 0, 0}};
  // Poiseuille's flow vanishes on the straight walls, so it passes smoothly into the ends.
  const Flow poiseuille = parabolic_flow(1.5 * flow_rate / channel.width, channel.width / 2);
  const Complex corner{channel.length / 2, channel.width / 2};
  config.walls[0].surface_flow = [=](Complex z) {
    return std::abs(z.real()) > corner.real() ? poiseuille(z) : 0;
  };
  config.section = {-corner, corner};
  const double forward = flow_rate < 0 ? -1 : 1;
  const bool recycles = section.flag("recycle", true);
  if (flow_rate != 0) {
    const Complex end = forward * (corner + extension);
    config.outlets = {{end, std::conj(end), -std::abs(flow_rate)}};
    if (recycles) config.recycling = {-forward * corner.real(), forward * corner.real()};
  }
  if (section.has("pillars")) add_pillars(section, channel, config);
  return config;
}

}  // namespace mlarm
