#include "stokes/wall_operator.hpp"

#include <set>

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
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

void WallOperator::add_wall(const Curve& curve, double advance, Complex pole) {
  const VectorField slope = slope_of(curve, advance);
  const ScalarField bend = curvature_of(curve, advance);
  const Complex middle = advance == 0
                             ? centroid(curve)
                             : Complex{0, (curve.imag() * slope.real()).mean() * 2 * pi / advance};
  parts.push_back({Index(nodes.size()), pole, middle, length_of(curve, advance)});
  for (Index j = 0; j < curve.size(); ++j) {
    const double speed = magnitude(slope[j]);
    nodes.push_back({curve[j], slope[j] * Complex{0, -1 / speed},
                     speed * 2 * pi / double(curve.size()), bend[j], parts.size() - 1});
  }
}

WallOperator::WallOperator(const std::vector<Curve>& curves) {
  const auto poles =
      parallel_map(curves.size(), [&](std::size_t k) { return deep_point(curves[k]); });
  for (const Curve& curve : curves) add_wall(curve, 0, poles[parts.size()]);
}

WallOperator::WallOperator(const std::vector<Wall>& walls, const Lattice& lattice)
    : outer_walls_(lattice.is_double() ? 0 : 2), kernel_(lattice) {
  for (const Wall& wall : walls)
    add_wall(wall.curve, wall.advance, wall.advance == 0 ? deep_point(wall.curve) : 0);
}

void WallOperator::unpack(std::span<const Complex> density, Domain::Solution& solution) const {
  solution.layers.resize(parts.size());
  solution.stokeslets.assign(std::max(parts.size(), outer_walls_) - outer_walls_, 0);
  solution.rotlets.assign(solution.stokeslets.size(), 0);
  for (std::size_t wall = 0; wall < parts.size(); ++wall) {
    const Index start = parts[wall].start;
    const Index end = wall + 1 < parts.size() ? parts[wall + 1].start : std::ssize(nodes);
    solution.layers[wall].density =
        VectorField::Map(&density[start], end - start) * double_layer_factor;
    solution.layers[wall].sign = -1;
    for (Index j = start; wall >= outer_walls_ && j < end; ++j) {
      const auto [force, torque] = strengths(nodes[j], density[j]);
      solution.stokeslets[wall - outer_walls_] += force;
      solution.rotlets[wall - outer_walls_] += torque;
    }
  }
}

double WallOperator::shear_of(std::span<const Complex> density) const {
  double shear = 0;
  for (Index j = 0; j < std::ssize(nodes) && nodes[j].wall < outer_walls_; ++j)
    shear += readings(2 * j)[1] * density[j].real();
  return shear;
}

// A double layer carries no flux through the outer walls. Their first term, the flux of η times the
// normal, fills that gap in the range, and vanishes for data without net flux. In a channel it
// cannot carry a shear stress either, so a second term adds a shear flow.

Eigen::Vector3d WallOperator::readings(Index unknown) const {
  const Node& node = nodes[unknown / 2];
  const Complex eta = direction_of(unknown);
  if (node.wall < outer_walls_) {
    const double slip = kernel_ ? (node.wall == 0 ? 1 : -1) * eta.real() : 0;
    return Eigen::Vector3d{dot(node.normal, eta) * node.element, slip * node.element, 0} /
           parts[node.wall].length;
  }
  const auto [force, torque] = strengths(node, eta);
  return {force.real(), force.imag(), torque / parts[node.wall].length};
}

Eigen::Vector3d WallOperator::modes(std::size_t wall, Index unknown) const {
  const Node& node = nodes[unknown / 2];
  const Complex along = direction_of(unknown);
  if (wall < outer_walls_) {
    return {node.wall < outer_walls_ ? dot(node.normal, along) : 0,
            kernel_ ? unit_shear(node.position) * along.real() : 0, 0};
  }
  const Complex offset = node.position - parts[wall].pole;
  if (kernel_) {
    const auto [of_x, of_y] = kernel_->stokeslets(offset);
    const Complex turning = kernel_->sums(offset).velocity(0, {0, parts[wall].length / (4 * pi)});
    return {dot(of_x, along), dot(of_y, along), dot(turning, along)};
  }
  const Complex flow = stokeslet(offset, along, parts[0].length);  // the Stokeslet is symmetric
  return {flow.real(), flow.imag(), dot(rotlet(offset, parts[wall].length), along)};
}

double WallOperator::layer(Index row, Index column) const {
  const Node& source = nodes[column / 2];
  const Complex eta = direction_of(column);
  const Complex along = direction_of(row);
  if (row / 2 != column / 2) {
    return kernel_ ? 0 : dot(double_layer_kernel(source, eta, nodes[row / 2].position), along);
  }
  const Complex tangent = imaginary_unit * source.normal;
  return (source.wall < outer_walls_ ? -0.5 : 0.5) * dot(eta, along) -
         dot(tangent, eta) * dot(tangent, along) * source.curvature * source.element / (2 * pi);
}

/// The two unknowns of a point usually follow each other, and then share the kernel's value.
void WallOperator::add_periodic_layer(const Unknowns& rows, const Unknowns& columns,
                                      Eigen::MatrixXd& matrix) const {
  std::vector<PeriodicKernel::Sums> sums(rows.size());
  for (Index j = 0; kernel_ && j < matrix.cols(); ++j) {
    const Node& source = nodes[columns[j] / 2];
    const bool is_known = j > 0 && columns[j - 1] / 2 == columns[j] / 2;
    const Complex rho = direction_of(columns[j]) * double_layer_factor;
    const Complex element = imaginary_unit * source.normal * source.element;
    for (Index i = 0; i < matrix.rows(); ++i) {
      if (rows[i] / 2 == columns[j] / 2) continue;  // the images of a point cancel there
      if (!is_known) {
        const bool is_twin = i > 0 && rows[i - 1] / 2 == rows[i] / 2;
        sums[i] =
            is_twin ? sums[i - 1] : kernel_->sums(nodes[rows[i] / 2].position - source.position);
      }
      matrix(i, j) +=
          dot(sums[i].velocity(rho * element, -2 * dot(rho, element)), direction_of(rows[i]));
    }
  }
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
  add_periodic_layer(rows, columns, matrix);
  return matrix;
}

Eigen::MatrixXd WallOperator::far_field(const Unknowns& inside, Complex center,
                                        double radius) const {
  // On a circle 1.5 times the cluster's, these resolve any flow from beyond it to 1.5⁻⁶⁴ = 5e-12.
  constexpr Index proxies = 128;
  std::set<std::size_t> walls{0};  // whose terms of low rank the circle cannot stand for
  for (const Index unknown : inside) walls.insert(nodes[unknown / 2].wall);
  for (std::size_t wall = outer_walls_; wall < parts.size(); ++wall) {
    if (distance(parts[wall].pole, center) < radius) walls.insert(wall);
  }
  Eigen::MatrixXd matrix =
      Eigen::MatrixXd::Zero(4 * proxies + 6 * walls.size() + (kernel_ ? 1 : 0), inside.size());
  for (Index j = 0; kernel_ && j < matrix.cols(); ++j) {  // a lattice of sources has a uniform sink
    matrix(matrix.rows() - 1, j) =
        dot(nodes[inside[j] / 2].position - center, direction_of(inside[j])) / radius;
  }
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
