#include "space/domains/domain.hpp"

namespace mlarm::space {
namespace {

/// Between plates that are `height` apart, less a series that stops the flow at the two ends of
/// the `width`. It gives the velocity, and its derivatives by `along` and by `across`.
Vector duct_flow(double width, double height, double along, double across) {
  constexpr Index most_terms = 2000;  // only in a corner does the series fall as slowly as 1/n³
  Vector flow(height * height / 8 - across * across / 2, 0, -across);
  const double inside = std::max(0.0, width / 2 - std::abs(along));
  for (Index j = 0; j < most_terms; ++j) {
    const double k = pi * double(2 * j + 1) / height;
    const double near = std::exp(-k * inside);
    if (near < 1e-11 * double(j * j + 1)) break;
    const double far = std::exp(-k * (width - inside));
    const double factor = (j % 2 == 0 ? 4 : -4) / (height * k * k * (1 + near * far));
    const std::complex<double> wave = std::polar(factor, k * across);
    flow -= Vector((near + far) * wave.real() / k, std::copysign(near - far, along) * wave.real(),
                   -(near + far) * wave.imag());
  }
  return flow;
}

}  // namespace

Lattice Domain::lattice() const {
  if (kind == box) return Lattice::of_box(size, row_offset);
  return is_channel() ? Lattice{size.asDiagonal(), 1} : Lattice{};
}

Index Domain::walls() const { return kind == duct ? 4 : kind == wall || kind == tube ? 1 : 0; }

Foot Domain::foot(Index which, const Vector& point) const {
  Foot result;
  if (kind == tube) {
    const double radius = point.tail<2>().norm();
    result.normal =
        radius > 0 ? Vector(0, -point.y() / radius, -point.z() / radius) : Vector::UnitY();
    result.distance = size.y() / 2 - radius;
    const Vector around = Vector::UnitX().cross(result.normal);
    result.curvature = -2 / size.y() * around * around.transpose();
  } else {
    const Index axis = 1 + which / 2;
    result.normal = (which % 2 == 0 ? 1 : -1) * Vector::Unit(axis);
    result.distance = size[axis] / 2 + result.normal.dot(point);
  }
  result.position = point - result.distance * result.normal;
  return result;
}

double Domain::distance(const Vector& point) const {
  if (kind == tube) return size.y() / 2 - point.tail<2>().norm();
  if (kind == duct) return (size / 2 - point.cwiseAbs()).tail<2>().minCoeff();
  return kind == wall ? point.y() : std::numeric_limits<double>::infinity();
}

Vector Poiseuille::at(const Vector& point) const {
  const double width = channel.size.y();
  const double height = channel.size.z();
  if (channel.kind == Domain::tube)
    return {(width * width / 4 - point.tail<2>().squaredNorm()) / 4, -point.y() / 2,
            -point.z() / 2};
  // Of the two series, this takes the one whose terms fall faster.
  if ((width / 2 - std::abs(point.y())) / height > (height / 2 - std::abs(point.z())) / width)
    return duct_flow(width, height, point.y(), point.z());
  const Vector turned = duct_flow(height, width, point.z(), point.y());
  return {turned.x(), turned.z(), turned.y()};
}

double Poiseuille::flow_rate() const {
  const double width = channel.size.tail<2>().maxCoeff();
  const double height = channel.size.tail<2>().minCoeff();
  if (channel.kind == Domain::tube) return pi * std::pow(width / 2, 4) / 8;
  double sum = 0;
  for (Index n = 999; n > 0; n -= 2)
    sum += std::tanh(double(n) * pi * width / (2 * height)) / std::pow(double(n) * pi, 5);
  return std::pow(height, 3) * (width / 12 - 16 * height * sum);
}

}  // namespace mlarm::space
