#pragma once

#include <memory>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// A set of standard shapes, no two of them within `min_distance` in the Hausdorff metric.
///
/// The distance from a fixed probe point to a curve changes by no more than the Hausdorff distance.
/// A k-d tree on those distances therefore finds every shape that could be too close, and only
/// they are compared in full.
class DistinctShapes {
 public:
  explicit DistinctShapes(double min_distance);
  ~DistinctShapes();

  /// Returns whether the shape was new, and so was added.
  bool add(const Curve& shape);

  const std::vector<Curve>& shapes() const { return shapes_; }

 private:
  struct Tree;

  double min_distance_;
  std::vector<Curve> shapes_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace mlarm
