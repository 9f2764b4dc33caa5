#pragma once

#include <functional>
#include <optional>
#include <string>

#include "geometry/curve.hpp"

namespace mlarm {

/// A steady imposed flow: the velocity at a point when no vesicle is there. It may be called from
/// several threads at once.
using Flow = std::function<Complex(Complex)>;

/// An imposed flow that may change with time. It gives the velocities at all of `points`. A step
/// calls it once, with the points of every membrane, on the thread that runs the step.
using UnsteadyFlow = std::function<VectorField(double time, const Eigen::ArrayXcd& points)>;

Flow quiescent_flow();

/// (rate·y, 0).
Flow shear_flow(double rate);

/// (rate·x, −rate·y).
Flow extensional_flow(double rate);

/// (speed·(1 − y²/half_width²), 0).
Flow parabolic_flow(double speed, double half_width);

/// Round the origin, counter-clockwise, at the speed strength/r.
Flow vortex_flow(double strength);

/// A chessboard of vortices, each in a square whose side is `cell`.
Flow taylor_green_flow(double speed, double cell);

/// A flow as a config names it: its `type`, and the keys and values of its parameters.
struct FlowName {
  std::string type;
  std::vector<std::pair<std::string, double>> values = {};

  bool operator==(const FlowName&) const = default;
};

/// The name of a flow that one of the functions above has made. Any other flow has none.
std::optional<FlowName> name_of_flow(const Flow& flow);

inline VectorField flow_at(const Flow& flow, const Eigen::ArrayXcd& points) {
  return points.unaryExpr([&](Complex z) { return flow(z); });
}

}  // namespace mlarm
