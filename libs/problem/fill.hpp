#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "geometry/contact.hpp"
#include "geometry/lattice.hpp"
#include "particle/material.hpp"

namespace mlarm {

struct Placement {
  Complex center;
  double angle = 0;  ///< of the long axis, in radians
};

struct FillRequest {
  std::size_t count = 0;
  std::uint64_t seed = 1;
  Material material;
  Complex low;  ///< corners of the box to fill
  Complex high;
  std::vector<Barrier> barriers;       ///< walls, and the vesicles that are there already
  std::vector<Material> mixture = {};  ///< of each ellipse, if they are not all of `material`
  /// Hears what share of the longest search has been done. Most searches end much sooner.
  std::function<void(double)> report = [](double /*done*/) {};
  Lattice lattice = {};     ///< ellipses keep clear of each other's images too
  bool fills_cell = false;  ///< the box is the lattice's cell, so its sides are no limit
};

/// Clearance that a fill leaves around each ellipse, in perimeters.
inline constexpr double fill_gap = 0.02;

/// Random places for ellipses that keep clear of each other and of the barriers, or nothing
/// if they jam. They start small at random points and push each other aside as they grow, which
/// reaches far denser packings than placing them one by one.
std::optional<std::vector<Placement>> fill_with_ellipses(const FillRequest& request);

}  // namespace mlarm
