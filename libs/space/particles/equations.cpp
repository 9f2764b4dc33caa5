#include "space/particles/equations.hpp"

#include "support/profile.hpp"

namespace mlarm::space {

std::vector<Part> parts_of(const Body& body) {
  std::vector<Part> parts;
  const auto add = [&](Index degree, Index fields, double weight) {
    parts.push_back({parts.empty() ? 0 : size_of(parts), degree, fields, weight});
  };
  // A force moves the fluid less than its size suggests, and a pressure hardly at all.
  if (body.kind() == Kind::rigid) {
    add(body.degree, 3, 0.1);
    add(0, 3, one_in_series);
    add(0, 3, one_in_series);
    return parts;
  }
  add(body.degree, 3, 1);
  if (slides(body.kind())) add(body.degree, 3, 1);
  add(0, 2, 0.01);
  if (body.law.has_tension()) add(body.degree - 1, 1, 0.01);
  return parts;
}

std::unique_ptr<Equations> Equations::of(const Body& body, StepPoint point) {
  return (body.kind() == Kind::rigid ? rigid_equations : soft_equations)(body, std::move(point));
}

Equations::Equations(const Body& body, StepPoint point)
    : body_(body),
      point_(std::move(point)),
      parts_(parts_of(body)),
      normal_(volume_gradient(point_.predicted)),
      normal_length_(normal_.norm()) {
  const InPhase phase(Phase::operators);
  normal_ /= normal_length_;
  layers_ = LayerRows::on_surface(centred(point_.predicted), point_.quadrature.order,
                                  surface().second, point_.quadrature.precision);
}

ScaledSurface Equations::surface() const {
  const bool has_dipoles = body_.law.material.viscosity_contrast != 1;
  return {point_.predicted, body_.radius, point_.quadrature,
          has_dipoles ? SecondKernel::double_layer : SecondKernel::none};
}

Tensor Equations::stresslet(const Layer& layer) const {
  Tensor moment = -layer.force.transpose() * centred(point_.predicted);
  if (layer.dipoles.size() > 0) moment -= 2 * normal_length_ * layer.dipoles.transpose() * normal_;
  return (moment + moment.transpose()) / 2 - moment.trace() / 3 * Tensor::Identity();
}

double Equations::quadrature_error() const {
  const Eigen::VectorXd squares = (2 * layers_.solid_angles().array() - 1).square();
  return std::sqrt(squares.dot(Grid::plain(body_.degree).weights()) / (4 * pi));
}

}  // namespace mlarm::space
