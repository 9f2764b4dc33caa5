#include "stokes/walls.hpp"

#include <Eigen/LU>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "support/parallel.hpp"

namespace mlarm {

Walls::Walls(std::vector<Wall> walls) {
  if (walls.empty()) return;
  std::vector<VectorField> velocities;
  std::vector<VectorField> elements;
  Index start = 0;
  for (Wall& wall : walls) {
    const Index n = wall.curve.size();
    parts_.push_back({start, deep_point(wall.curve), centroid(wall.curve), perimeter(wall.curve)});
    sides_.push_back(start == 0 ? Side::inside : Side::outside);
    elements.emplace_back(derivative(wall.curve) * Complex{0, -2 * pi / double(n)});
    velocities.push_back(std::move(wall.velocity));
    curves_.push_back(std::move(wall.curve));
    start += n;
  }
  points_ = joined(curves_);
  velocity_ = joined(velocities);
  normal_element_ = joined(elements);
  inverse_ = boundary_operator().partialPivLu().inverse();
}

Eigen::MatrixXd Walls::boundary_operator() const {
  const Index n = points_.size();
  const Index enclosing = curves_[0].size();
  const VectorField normal = normal_element_ * magnitude(normal_element_).inverse();
  Eigen::MatrixXd matrix(2 * n, 2 * n);
  for (std::size_t wall = 0; wall < curves_.size(); ++wall) {
    const ScalarField bend = curvature(curves_[wall]);
    parallel_for(2 * bend.size(), [&](std::size_t unknown) {
      const Index node = Index(unknown) / 2;
      const Index j = parts_[wall].start + node;
      const Complex eta = unknown % 2 == 0 ? 1 : imaginary_unit;
      VectorField column(n);
      for (Index i = 0; i < n; ++i) {
        const Complex r = points_[i] - points_[j];
        if (i == j) continue;
        column[i] = r * (dot(r, normal_element_[j]) * dot(r, eta) / (pi * std::pow(dot(r, r), 2)));
      }
      const Complex tangent = imaginary_unit * normal[j];
      column[j] =
          (wall == 0 ? -0.5 : 0.5) * eta -
          tangent * (dot(tangent, eta) * bend[node] * magnitude(normal_element_[j]) / (2 * pi));
      if (wall == 0) {
        // A double layer carries no flux through the enclosing wall; this term fills that gap in
        // its range, and vanishes for data without net flux.
        column.head(enclosing) +=
            normal.head(enclosing) * (dot(normal_element_[j], eta) / parts_[0].length);
      } else {
        VectorField density = VectorField::Zero(n);
        density[j] = eta;
        column += completion(from_density(density), points_);
      }
      matrix.col(j + (unknown % 2 == 0 ? 0 : n)) = stacked(column);
    });
  }
  return matrix;
}

Walls::Solution Walls::from_density(const VectorField& density) const {
  Solution solution;
  for (std::size_t wall = 0; wall < curves_.size(); ++wall) {
    const Part& part = parts_[wall];
    const VectorField eta = density.segment(part.start, curves_[wall].size());
    solution.layers.push_back(double_layer(eta));
    if (wall == 0) continue;
    const ScalarField weight =
        magnitude(normal_element_.segment(part.start, eta.size())) * (4 * pi / part.length);
    solution.stokeslets.push_back((eta * weight).sum());
    solution.rotlets.push_back((cross(curves_[wall] - part.pole, eta) * weight).sum());
  }
  return solution;
}

Walls::Solution Walls::solve(const VectorField& incident) const {
  constexpr Index block = 128;  // rows per task
  const Eigen::VectorXd slip = stacked(velocity_ - incident);
  Eigen::VectorXd density(slip.size());
  parallel_for((slip.size() + block - 1) / block, [&](std::size_t task) {
    const Index first = Index(task) * block;
    const Index rows = std::min(block, slip.size() - first);
    density.segment(first, rows).noalias() = inverse_.middleRows(first, rows) * slip;
  });
  return from_density(unstacked(density));
}

VectorField Walls::completion(const Solution& solution, const Eigen::ArrayXcd& targets) const {
  VectorField velocity = VectorField::Zero(targets.size());
  for (std::size_t k = 0; k < solution.stokeslets.size(); ++k) {
    if (solution.stokeslets[k] == 0.0 && solution.rotlets[k] == 0) continue;
    for (Index i = 0; i < targets.size(); ++i) {
      const Complex offset = targets[i] - parts_[k + 1].pole;
      velocity[i] += stokeslet(offset, solution.stokeslets[k], parts_[0].length) +
                     rotlet(offset, solution.rotlets[k]);
    }
  }
  return velocity;
}

std::vector<WallLoad> Walls::loads(const Solution& solution, double viscosity) const {
  std::vector<WallLoad> result(curves_.size());
  for (std::size_t wall = 1; wall < curves_.size(); ++wall) {
    const Complex force = viscosity * solution.stokeslets[wall - 1];  // on the fluid
    const auto torque_about = [&](Complex point) {
      return viscosity * solution.rotlets[wall - 1] + cross(parts_[wall].pole - point, force);
    };
    result[wall] = {-force, -torque_about(parts_[wall].centroid)};
    result[0].force += force;
    result[0].torque += torque_about(parts_[0].centroid);
  }
  return result;
}

}  // namespace mlarm
