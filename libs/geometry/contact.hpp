#pragma once

#include <functional>
#include <vector>

#include "geometry/polygon.hpp"

namespace mlarm {

/// A fixed curve that membranes must stay on one side of.
struct Barrier {
  Barrier(Curve points, Side fluid_side);

  /// For points that are no closed curve, with a polygon that closes them through the solid.
  Barrier(Curve points, double spacing_of_points, Polygon closed, Side fluid_side);

  /// Distance into the fluid; negative in the solid.
  Distance clearance(Complex point) const;

  /// Whether that is more than `gap`. It is quick for a point that is far from an obstacle.
  bool is_clear(Complex point, double gap = 0) const;

  Curve curve;
  Polygon polygon;
  Side fluid;
  double point_spacing;
  std::pair<Complex, Complex> box;  ///< around the polygon
  double longest_edge;
};

/// A place where a membrane comes close to another curve.
struct Approach {
  std::size_t membrane;
  Index vertex;       ///< on the membrane's outline
  std::size_t other;  ///< a membrane, or the number of membranes plus a barrier's index
  double gap;         ///< negative where the curves have crossed
  Complex away;       ///< the direction in which the gap widens
};

/// Every place where a membrane's outline is within `gap` of another curve, or has crossed it.
std::vector<Approach> find_approaches(const std::vector<Curve>& membranes,
                                      const std::vector<Barrier>& barriers, double gap);

/// Gives a pushed membrane its area and perimeter back.
using Restore = std::function<Curve(std::size_t membrane, const Curve& pushed)>;

/// Pushes membranes apart, by smooth local bumps, wherever a gap is below `gap`. Returns the
/// number of pairs of curves that were in contact. On return no two curves cross; if that cannot
/// be had, it throws StepFailure.
std::size_t separate(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                     double gap, const Restore& restore);

/// Like `separate`, but it leaves alone the pairs of which neither `is_soft`. Barriers are not.
std::size_t separate_soft(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                          double gap, const std::vector<bool>& is_soft, const Restore& restore);

/// For `separate_in_place`, which is like `separate` but mends several pushed membranes at once,
/// where they lie.
using RestoreInPlace = std::function<void(const Members& pushed)>;
std::size_t separate_in_place(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                              double gap, const RestoreInPlace& restore);

}  // namespace mlarm
