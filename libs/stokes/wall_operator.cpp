#include "stokes/wall_operator.hpp"

#include <map>

#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "geometry/shapes.hpp"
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

double WallOperator::own_layer(Index row, Index column) const {
  const Node& source = nodes[column / 2];
  const Complex eta = direction_of(column);
  const Complex along = direction_of(row);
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
  const auto count = Index(rows.size());
  Eigen::MatrixXd matrix(count, columns.size());
  const auto of_rows = [&](const auto& value) {
    return ScalarField(ScalarField::NullaryExpr(count, value));
  };
  const ScalarField x = of_rows([&](Index i) { return nodes[rows[i] / 2].position.real(); });
  const ScalarField y = of_rows([&](Index i) { return nodes[rows[i] / 2].position.imag(); });
  const ScalarField is_y = of_rows([&](Index i) { return double(rows[i] % 2); });
  std::map<std::size_t, Eigen::MatrixX3d> modes_by_wall;
  for (Index j = 0; j < matrix.cols(); ++j) {
    const Node& source = nodes[columns[j] / 2];
    Eigen::MatrixX3d& own_modes = modes_by_wall[source.wall];
    if (own_modes.rows() == 0) {
      own_modes.resize(count, 3);
      for (Index i = 0; i < count; ++i) own_modes.row(i) = modes(source.wall, rows[i]);
    }
    auto column = matrix.col(j).array();
    const auto dx = x - source.position.real();
    const auto dy = y - source.position.imag();
    const Complex eta = direction_of(columns[j]) * (kernel_ ? 0 : source.element / pi);
    column = (dx + is_y * (dy - dx)) * (dx * source.normal.real() + dy * source.normal.imag()) *
             (dx * eta.real() + dy * eta.imag()) / (dx.square() + dy.square()).square();
    for (Index i = 0; i < count; ++i) {
      if (rows[i] / 2 == columns[j] / 2) column[i] = own_layer(rows[i], columns[j]);
    }
    matrix.col(j) += own_modes.lazyProduct(readings(columns[j]));
  }
  add_periodic_layer(rows, columns, matrix);
  return matrix;
}

WallOperator::FarTerms WallOperator::far_terms(const Unknowns& inside, const Disc& circle) const {
  constexpr double deep = 0.7;  // a pole must be about as far from the circle as the points are
  FarTerms terms{.modes = {0}};
  for (const Index unknown : inside) {
    const std::size_t wall = nodes[unknown / 2].wall;
    if (wall < outer_walls_) terms.modes.insert(wall);
    if (wall < outer_walls_ || keeps_loads_apart() ||
        distance(parts[wall].pole, circle.center) > deep * circle.radius)
      terms.readings.insert(wall);
  }
  for (std::size_t wall = outer_walls_; wall < parts.size(); ++wall) {
    // If all of a wall is within the circle, no unknown outside it has its modes.
    const double apart = distance(parts[wall].pole, circle.center);
    const bool is_within = apart + parts[wall].length / 2 < circle.radius;
    if ((apart < circle.radius && !is_within) || terms.readings.contains(wall))
      terms.modes.insert(wall);
  }
  return terms;
}

Eigen::MatrixXd WallOperator::far_field(const Unknowns& inside, Complex center,
                                        double radius) const {
  // On a circle 1.5 times the cluster's, these resolve any flow from beyond it to 1.5⁻⁶⁴ = 5e-12.
  constexpr Index proxies = 128;
  const FarTerms terms = far_terms(inside, {center, radius});
  const auto rows = Index(4 * proxies + 3 * (terms.modes.size() + terms.readings.size()) + 2);
  const VectorField ring = circle(center, radius, proxies);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(rows, Index(inside.size()));
  for (Index j = 0; j < matrix.cols(); ++j) {
    const Node& node = nodes[inside[j] / 2];
    const Complex eta = direction_of(inside[j]);
    const bool is_pooled = !terms.readings.contains(node.wall);
    const auto [force, torque] = strengths(node, eta);
    for (Index k = 0; k < proxies; ++k) {
      Complex sent = double_layer_kernel(node, eta, ring[k]);
      const Complex offset = ring[k] - parts[node.wall].pole;
      if (is_pooled) sent += stokeslet(offset, force, radius) + rotlet(offset, torque);
      const Complex received = stokeslet(node.position - ring[k], eta, 4 * radius);
      matrix.col(j).segment<4>(4 * k) << sent.real(), sent.imag(), received.real(), received.imag();
    }
    Index row = 4 * proxies - 3;
    for (const std::size_t wall : terms.modes)
      matrix.col(j).segment<3>(row += 3) = modes(wall, inside[j]);
    matrix.col(j).tail<2>() << force.real(), force.imag();
    if (is_pooled) continue;
    row += 3 + 3 * std::distance(terms.readings.begin(), terms.readings.find(node.wall));
    matrix.col(j).segment<3>(row) = readings(inside[j]);
    // A lattice of sources has a uniform sink.
    matrix.col(j).tail<2>() << (kernel_ ? dot(node.position - center, eta) / radius : 0), 0;
  }
  return matrix;
}

}  // namespace mlarm
