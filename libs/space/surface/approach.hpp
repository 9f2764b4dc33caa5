#pragma once

// Internal: this header may change in any release.

#include <functional>

#include "space/surface/nearest.hpp"

namespace mlarm::space {

/// A point of one surface, and its foot on another. The foot's distance is the gap, which is
/// negative if they have crossed.
struct Approach {
  Label on_first;
  Foot on_second;
  double area = 0;  ///< of the first surface, that a sample stands for. Other points have none
};

/// A surface or a wall.
struct Obstacle {
  static Obstacle of(const Projector& surface, const Vector& shift = Vector::Zero());

  /// Its distance is right to the `slack`, or else beyond `limit`.
  std::function<Foot(const Vector& point, double limit)> rough_foot;
  std::function<Foot(const Vector& point, Label start)> foot;
  double slack = 0;
};

/// The gaps below which a search lists what it finds.
struct Reach {
  static constexpr double none = -std::numeric_limits<double>::infinity();

  double samples = none;
  double narrows = none;  ///< places where the gap is less than anywhere around
  double least = 0;       ///< for `Approaches::gap`
};

struct Approaches {
  std::vector<Approach> places;
  double gap = std::numeric_limits<double>::infinity();  ///< about the least
};

Approaches approaches(const Projector& first, const Obstacle& second, Reach reach);

}  // namespace mlarm::space
