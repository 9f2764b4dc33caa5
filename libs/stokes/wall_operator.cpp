#include "stokes/wall_operator.hpp"

#include <set>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "stokes/layer.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

Complex direction_of(Index unknown) { return unknown % 2 == 0 ? 1 : imaginary_unit; }

Complex double_layer_kernel(const WallOperator::Node& source, Complex eta, Complex target) {
  const Complex r = target - source.position;
  const double squared = dot(r, r);
  return r * (dot(r, source.normal) * dot(r, eta) * source.element / (pi * squared * squared));
}

}  // namespace

WallOperator::WallOperator(const std::vector<Curve>& curves) {
  const auto poles =
      parallel_map(curves.size(), [&](std::size_t k) { return deep_point(curves[k]); });
  for (const Curve& curve : curves) {
    const VectorField slope = derivative(curve);
    const ScalarField bend = curvature(curve);
    parts.push_back({Index(nodes.size()), poles[parts.size()], centroid(curve), perimeter(curve)});
    for (Index j = 0; j < curve.size(); ++j) {
      const double speed = magnitude(slope[j]);
      nodes.push_back({curve[j], slope[j] * Complex{0, -1 / speed},
                       speed * 2 * pi / double(curve.size()), bend[j], parts.size() - 1});
    }
  }
}

// A double layer carries no flux through the enclosing wall. Its term, the flux of η times the
// normal, fills that gap in the range, and vanishes for data without net flux.

Eigen::Vector3d WallOperator::readings(Index unknown) const {
  const Node& node = nodes[unknown / 2];
  const Complex eta = direction_of(unknown);
  if (node.wall == 0) return {dot(node.normal, eta) * node.element / parts[0].length, 0, 0};
  const auto [force, torque] = strengths(node, eta);
  return {force.real(), force.imag(), torque / parts[node.wall].length};
}

Eigen::Vector3d WallOperator::modes(std::size_t wall, Index unknown) const {
  const Node& node = nodes[unknown / 2];
  const Complex along = direction_of(unknown);
  if (wall == 0) return {node.wall == 0 ? dot(node.normal, along) : 0, 0, 0};
  const Complex offset = node.position - parts[wall].pole;
  const Complex flow = stokeslet(offset, along, parts[0].length);  // the Stokeslet is symmetric
  return {flow.real(), flow.imag(), dot(rotlet(offset, parts[wall].length), along)};
}

double WallOperator::layer(Index row, Index column) const {
  const Node& source = nodes[column / 2];
  const Complex eta = direction_of(column);
  const Complex along = direction_of(row);
  if (row / 2 != column / 2) {
    return dot(double_layer_kernel(source, eta, nodes[row / 2].position), along);
  }
  const Complex tangent = imaginary_unit * source.normal;
  return (source.wall == 0 ? -0.5 : 0.5) * dot(eta, along) -
         dot(tangent, eta) * dot(tangent, along) * source.curvature * source.element / (2 * pi);
}

Eigen::MatrixXd WallOperator::block(const Unknowns& rows, const Unknowns& columns) const {
  Eigen::MatrixXd matrix(rows.size(), columns.size());
  std::vector<Eigen::Matrix3Xd> modes_of(parts.size());
  for (Index j = 0; j < matrix.cols(); ++j) {
    const std::size_t wall = nodes[columns[j] / 2].wall;
    if (modes_of[wall].cols() == 0) {
      modes_of[wall].resize(3, matrix.rows());
      for (Index i = 0; i < matrix.rows(); ++i) modes_of[wall].col(i) = modes(wall, rows[i]);
    }
    const Eigen::Vector3d reading = readings(columns[j]);
    for (Index i = 0; i < matrix.rows(); ++i) {
      matrix(i, j) = layer(rows[i], columns[j]) + reading.dot(modes_of[wall].col(i));
    }
  }
  return matrix;
}

Eigen::MatrixXd WallOperator::far_field(const Unknowns& inside, Complex center,
                                        double radius) const {
  // On a circle 1.5 times the cluster's, these resolve any flow from beyond it to 1.5⁻⁶⁴ = 5e-12.
  constexpr Index proxies = 128;
  std::set<std::size_t> walls{0};  // whose terms of low rank the circle cannot stand for
  for (const Index unknown : inside) walls.insert(nodes[unknown / 2].wall);
  for (std::size_t wall = 1; wall < parts.size(); ++wall) {
    if (magnitude(parts[wall].pole - center) < radius) walls.insert(wall);
  }
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(4 * proxies + 6 * walls.size(), inside.size());
  for (Index k = 0; k < proxies; ++k) {
    const Complex proxy = center + std::polar(radius, 2 * pi * double(k) / proxies);
    for (Index j = 0; j < matrix.cols(); ++j) {
      const Node& node = nodes[inside[j] / 2];
      const Complex sent = double_layer_kernel(node, direction_of(inside[j]), proxy);
      const Complex received =
          stokeslet(node.position - proxy, direction_of(inside[j]), 4 * radius);
      matrix.col(j).segment<4>(4 * k) << sent.real(), sent.imag(), received.real(), received.imag();
    }
  }
  Index row = 4 * proxies;
  for (const std::size_t wall : walls) {
    for (Index j = 0; j < matrix.cols(); ++j) {
      matrix.col(j).segment<3>(row) = modes(wall, inside[j]);
      if (nodes[inside[j] / 2].wall == wall)
        matrix.col(j).segment<3>(row + 3) = readings(inside[j]);
    }
    row += 6;
  }
  return matrix;
}

}  // namespace mlarm
