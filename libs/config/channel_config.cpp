#include "config/varying.hpp"
#include "config/wall_config.hpp"
#include "problem/channel.hpp"

namespace mlarm {
namespace {

void read_constriction(const Section& throat, Channel& channel) {
  throat.allow({"width", "length", "position"});
  const double usual_length = channel.constriction_length();
  channel.constriction = {throat.number("width"), throat.number("length", usual_length),
                          throat.number("position", 0)};
}

void read_pillars(const Section& section, Channel& channel) {
  if (section.is_list("pillars")) {
    for (const Section& entry : section.list("pillars")) {
      entry.allow({"center", "radius"});
      channel.pillars.push_back(
          {entry.has("center") ? entry.point("center") : 0, entry.number("radius")});
    }
    return;
  }
  const Section array = section.section("pillars");
  array.allow({"radius", "spacing", "columns", "shift"});
  channel.pillar_array = {array.number("radius"), array.number("spacing")};
  channel.pillar_array->columns = array.whole_number("columns", channel.most_columns());
  channel.pillar_array->shift = array.number("shift", 0);
}

}  // namespace

FlowConfig read_channel(const Section& section, double largest_perimeter) {
  section.allow({"type", "length", "width", "flow_rate", "pressure_drop", "constriction", "pillars",
                 "recycle", "wall_points"});
  VaryingNumbers varying;
  Channel channel{section.number("length"), section.number("width")};
  if (section.has("flow_rate") && section.has("pressure_drop"))
    section.refuse("", "give one of 'flow_rate' and 'pressure_drop'");
  if (section.has("pressure_drop")) {
    channel.pressure_drop = varying.number(section, "pressure_drop", {.forcing = 1});
  } else {
    channel.flow_rate = varying.number(section, "flow_rate", {.wall = 0});
  }
  if (section.has("constriction")) read_constriction(section.section("constriction"), channel);
  channel.recycle = section.flag("recycle", true);
  if (section.has("pillars")) read_pillars(section, channel);
  const double room = largest_perimeter > 0 ? largest_perimeter : channel.width;
  FlowConfig flow =
      varying.added_to(section.checked([&] { return channel_device(channel, room); }));
  if (flow.variations.empty()) return flow;
  if (!flow.pressure_drop) flow.variations[0].motion.surface_flow = channel.end_flow(1);
  if (flow.outlets.empty()) return flow;
  flow.outlets.push_back({-flow.outlets[0].from, -flow.outlets[0].to});  // the flow may turn round
  return flow;
}

}  // namespace mlarm
