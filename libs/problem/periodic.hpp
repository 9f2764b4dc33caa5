#pragma once

#include "problem/device.hpp"

namespace mlarm {

/// A channel that repeats along x. Give at most one of the pressure drop and the flow rate.
struct PeriodicChannel {
  double length = 0;  ///< the period
  /// The points of each side over one period, along +x, without the end. One point is a flat wall.
  /// Samples of a smooth curve are interpolated, and corners are rounded.
  Polygon lower = {};
  Polygon upper = {};
  std::optional<double> pressure_drop = {};  ///< over one period; it drives towards +x
  std::optional<double> flow_rate = {};
  std::array<double, 2> wall_speeds = {};  ///< of the lower and the upper side, along themselves
  std::vector<Curve> pillars = {};
  std::optional<double> corner_radius = {};
};

/// A rectangle about the origin that repeats along x and y. Give one of its three drivings.
struct PeriodicCell {
  Complex size;
  double shift = 0;  ///< the next cell along x lies this share of a cell higher
  std::vector<Curve> pillars = {};
  std::optional<Complex> pressure_drop = {};  ///< over the cell's width, and over its height
  std::optional<Complex> mean_velocity = {};  ///< over the whole cell, with the pillars at rest
  std::optional<double> shear_rate = {};      ///< the rows of cells slide; only without pillars
  double row_offset = 0;  ///< how far the row above has slid at time 0; only without pillars
};

// These two throw KeyError if the domain cannot be built.

FlowConfig periodic_channel(const PeriodicChannel& channel);
FlowConfig periodic_cell(const PeriodicCell& cell);

/// The area of fluid in one period.
double fluid_area(const std::vector<Wall>& walls, const Lattice& lattice);

}  // namespace mlarm
