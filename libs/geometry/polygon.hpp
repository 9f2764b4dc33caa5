#pragma once

#include <optional>

#include "geometry/pack.hpp"

namespace mlarm {

/// The vertices of a closed polygon, counter-clockwise.
using Polygon = Eigen::ArrayXcd;

/// Vertices of `outline` per point of its curve. The polygon then stays within 1 % of a point
/// spacing of the curve, even where the radius of curvature is as small as that spacing.
inline constexpr Index outline_refinement = 4;

/// A polygon that follows the smooth curve.
Polygon outline(const Curve& curve);

/// Edge j leads from vertex j to the next.
VectorField edges_of(const Polygon& polygon);

/// Points on the edges, equally spaced along them.
Polygon evenly_spaced(const Polygon& polygon, Index points);

/// Points on the edges, equally spaced if the edges had these `lengths`.
Polygon spaced_as(const Polygon& polygon, const ScalarField& lengths, Index points);

/// Negative if the vertices run clockwise.
double signed_polygon_area(std::span<const Complex> vertices);

struct Distance {
  double value;     ///< negative inside the polygon
  Complex outward;  ///< the unit vector along which it grows
};

Distance signed_distance(const Polygon& polygon, Complex point);

/// The same, but faster for a long polygon whose edges are at most `longest_edge` long.
Distance signed_distance_within(const Polygon& polygon, Complex point, double longest_edge);

/// Like `signed_distance`, but looks only at the edges within `reach` vertices of `vertex`.
Distance signed_distance_near(const Polygon& polygon, Complex point, Index vertex, Index reach);

/// `signed_distance_near` for four points at once.
std::array<Distance, pack_size> signed_distances_near(const Polygon& polygon,
                                                      const std::array<Complex, pack_size>& points,
                                                      Index vertex, Index reach);

bool crosses_itself(const Polygon& polygon);

/// The first vertices of two edges that cross.
std::optional<std::pair<Index, Index>> find_crossing(const Polygon& polygon);

/// The first lane whose polygon crosses itself, or −1.
int first_self_crossing(PackView polygons);

/// The greatest distance from a vertex of either polygon to the other polygon.
double hausdorff_distance(const Polygon& a, const Polygon& b);

/// A point inside the polygon, about as far from its edges as any.
Complex deep_point(const Polygon& polygon);

}  // namespace mlarm
