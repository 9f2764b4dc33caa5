#pragma once

#include <optional>
#include <set>

#include "stokes/domain.hpp"
#include "stokes/periodic_kernel.hpp"
#include "stokes/skeleton_solver.hpp"

namespace mlarm {

/// The completed double layer of a `Domain` on the walls themselves, by the trapezoidal rule.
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

  /// For a periodic domain. In a channel the lower and the upper side come first.
  WallOperator(const std::vector<Wall>& walls, const Lattice& lattice);

  double distance(Complex a, Complex b) const override {
    return kernel_ ? kernel_->distance(a - b) : magnitude(a - b);
  }

  /// Whether a cluster's skeleton stands for the load on each of its obstacles. With many of them
  /// it stands only for their joint flow, or else it would grow with the cluster's area.
  bool keeps_loads_apart() const { return kernel_ || parts.size() <= 16; }

  /// Sets the layers, Stokeslets and rotlets that a density stands for.
  void unpack(std::span<const Complex> density, Domain::Solution& solution) const;

  /// In a channel, the shear flow that it stands for: by how much the upper side is faster.
  double shear_of(std::span<const Complex> density) const;

  /// That flow, which is 0 midway between the sides.
  double unit_shear(Complex point) const {
    const double low = parts[0].centroid.imag();
    return (point.imag() - low) / (parts[1].centroid.imag() - low) - 0.5;
  }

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
  /// The walls whose terms of low rank the circle around a cluster cannot stand for.
  struct FarTerms {
    std::set<std::size_t> modes;
    std::set<std::size_t> readings = {};
  };

  FarTerms far_terms(const Unknowns& inside, const Disc& circle) const;
  /// Each wall adds a term of rank three at most: its `readings` of the density, times `modes`.
  Eigen::Vector3d readings(Index unknown) const;
  Eigen::Vector3d modes(std::size_t wall, Index unknown) const;
  double own_layer(Index row, Index column) const;  ///< of a point on itself
  void add_periodic_layer(const Unknowns& rows, const Unknowns& columns,
                          Eigen::MatrixXd& matrix) const;
  void add_wall(const Curve& curve, double advance, Complex pole);

  std::size_t outer_walls_ = 1;  ///< those before the obstacles
  std::optional<PeriodicKernel> kernel_;
};

}  // namespace mlarm
