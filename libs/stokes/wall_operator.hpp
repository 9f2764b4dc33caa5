#pragma once

#include "stokes/skeleton_solver.hpp"

namespace mlarm {

/// The completed double layer of `Walls` on the walls themselves, by the trapezoidal rule.
class WallOperator final : public BoundaryMatrix {
 public:
  struct Part {
    Index start;
    Complex pole;  ///< where an obstacle's Stokeslet and rotlet sit
    Complex centroid;
    double length;
  };

  struct Node {
    Complex position;
    Complex normal;  ///< out of its curve
    double element;  ///< ds
    double curvature;
    std::size_t wall;
  };

  WallOperator() = default;

  /// The enclosing wall comes first.
  explicit WallOperator(const std::vector<Curve>& curves);

  Eigen::MatrixXd block(const Unknowns& rows, const Unknowns& columns) const override;
  Eigen::MatrixXd far_field(const Unknowns& inside, Complex center, double radius) const override;

  /// What a density η at an obstacle's node adds to its Stokeslet and rotlet.
  std::pair<Complex, double> strengths(const Node& node, Complex eta) const {
    const double weight = 4 * pi * node.element / parts[node.wall].length;
    return {weight * eta, weight * cross(node.position - parts[node.wall].pole, eta)};
  }

  std::vector<Part> parts;
  std::vector<Node> nodes;

 private:
  /// Each wall adds a term of rank three at most: its `readings` of the density, times `modes`.
  Eigen::Vector3d readings(Index unknown) const;
  Eigen::Vector3d modes(std::size_t wall, Index unknown) const;
  double layer(Index row, Index column) const;
};

}  // namespace mlarm
