#pragma once

#include <cstdint>

#include "problem/device.hpp"

namespace mlarm {

/// A straight channel along x, centred on the origin. docs/configuration.md describes its parts.
struct Channel {
  struct Constriction {
    double width = 0;
    std::optional<double> length = {};  ///< at half its depth; see `constriction_length`
    double position = 0;                ///< its x
  };

  struct Pillar {
    Complex center;
    double radius = 0;
  };

  struct PillarArray {
    double radius = 0;
    double spacing = 0;
    std::optional<std::int64_t> columns = {};  ///< by default as many as fit
    double shift = 0;  ///< each column is this share of a spacing higher than the last
  };

  /// The given one, or else the channel's width, but at most half of the channel's length.
  double constriction_length() const;

  /// The velocity that its closed ends have at this flow rate.
  Flow end_flow(double rate) const;

  /// How many columns of the pillar array fit.
  std::int64_t most_columns() const;

  double length = 0;
  double width = 0;
  double flow_rate = 0;  ///< an area per time, towards +x
  std::optional<Constriction> constriction = {};
  std::vector<Pillar> pillars = {};
  std::optional<PillarArray> pillar_array = {};
  bool recycle = true;  ///< whether a vesicle that leaves comes back at the inlet
  /// Over its length, towards +x. It replaces the flow rate, which then follows from what is in the
  /// channel.
  std::optional<double> pressure_drop = {};
};

/// The area beyond a channel's length, by the points of its wall.
ScalarField end_strips(const Curve& wall, double length);

/// The pressure drop over those ends, at a flow rate and a viscosity of 1.
double end_resistance(const Curve& wall, double length, double width);

/// The channel's walls. They go on beyond each end, so that a vesicle of `largest_perimeter` has
/// room there. Throws KeyError if the channel cannot be built.
FlowConfig channel_device(const Channel& channel, double largest_perimeter);

}  // namespace mlarm
