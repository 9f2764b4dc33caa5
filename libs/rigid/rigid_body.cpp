#include "rigid/rigid_body.hpp"

#include <mutex>

#include "geometry/measures.hpp"
#include "particle/mechanics.hpp"
#include "stokes/self_interaction.hpp"
#include "support/error.hpp"
#include "vesicle/angle_form.hpp"
#include "vesicle/dense_solver.hpp"

namespace mlarm {
namespace {

/// The mean velocity of a field on a body, and the angular velocity about the mean of its points.
std::pair<Complex, double> rigid_part(const Curve& arms, const VectorField& field) {
  return {field.mean(), cross(arms, field).sum() / arms.abs2().sum()};
}

/// A body at one number of points, in its own frame. There its equations never change.
///
/// It carries a double layer D[η], which exerts no force or torque. With P the rigid part,
/// D[η] + Pη = −w makes the flow w + D[η] the rigid motion −Pη (Power and Miranda 1987).
struct RigidForm {
  RigidForm(const Series& fine_angle, const Material& material, Index points)
      : angle(with_terms(fine_angle, series_terms(points))) {
    trace_closed(material.area(), angle, points, 0, traced);
    const Curve& arms = traced.curve;
    neck = neck_of(arms);
    Eigen::MatrixXd motions(2 * points, 3);
    motions << stacked(VectorField::Ones(points)),
        stacked(VectorField::Constant(points, imaginary_unit)), stacked(imaginary_unit * arms);
    motions.colwise().normalize();
    const Eigen::MatrixXd matrix = double_layer_matrix(arms) + motions * motions.transpose();
    if (!solver.factor(matrix.data(), 2 * points))
      throw StepFailure("a rigid body's equations are singular");
  }

  Series angle;
  Traced traced;
  double neck = 0;
  DenseSolver solver;
};

class RigidMechanics final : public Mechanics {
 public:
  explicit RigidMechanics(const Curve& shape) : angle_(angle_of(shape, 2 * shape.size() - 3)) {
    angle_[0] = 0;
  }

  const RigidForm& form(const Material& material, Index points) const {
    const std::scoped_lock lock(mutex_);
    return forms_.try_emplace(points, angle_, material, points).first->second;
  }

  std::unique_ptr<Block> new_block() const override;

  void trace(std::size_t /*index*/, const Material& material, Series& angle, Index points,
             Complex center, Traced& traced) const override {
    const RigidForm& own = form(material, points);
    const double turn = angle[0];
    angle = own.angle;
    traced.curve = center + own.traced.curve * std::polar(1.0, turn);
    traced.tangent = own.traced.tangent * std::polar(1.0, turn);
    traced.perimeter = own.traced.perimeter;
    angle[0] = turn;
  }

  bool is_rigid() const override { return true; }

 private:
  Series angle_;
  mutable std::mutex mutex_;
  mutable std::map<Index, RigidForm> forms_;
};

class RigidBlock final : public Block {
 public:
  explicit RigidBlock(const RigidMechanics& mechanics) : mechanics_(mechanics) {}

  void assign(const Setting& setting) override {
    form_ = &mechanics_.form(setting.material, setting.frozen.curve.size());
    turn_ = std::polar(1.0, setting.frozen_angle[0]);
  }

  void respond(std::span<const Complex> background, bool /*with_forcing*/, double /*bound*/,
               Layer& layer, Response* response) override {
    const Curve& arms = form_->traced.curve;
    Eigen::VectorXd values =
        stacked(-std::conj(turn_) * VectorField::Map(background.data(), arms.size()));
    form_->solver.solve(values.data());
    VectorField& eta = layer.opposite = unstacked(values);
    const auto [velocity, spin] = rigid_part(arms, eta);
    // The rigid part has no flow outside, but its quadrature errors would.
    eta = (eta - velocity - Complex{0, spin} * arms) * (turn_ * double_layer_factor);
    layer.density = eta;
    if (response == nullptr) return;
    response->axial_force = response->turning = Series::Zero(series_terms(arms.size()));
    response->turning[0] = -spin;
    response->drift = -velocity * turn_;
  }

  VectorField surface_velocity(const Response& response) const override {
    return response.drift + form_->traced.curve * (turn_ * Complex{0, response.turning[0]});
  }

  double neck() const override { return form_->neck; }

 private:
  const RigidMechanics& mechanics_;
  const RigidForm* form_ = nullptr;
  Complex turn_ = 1;
};

std::unique_ptr<Block> RigidMechanics::new_block() const {
  return std::make_unique<RigidBlock>(*this);
}

}  // namespace

const ParticleKind& rigid_bodies() {
  static const ParticleKind kind{
      .group = "rigid_bodies",
      .noun = "rigid body",
      .keys = {},
      .columns = {{"angle",
                   [](const Curve& shape) { return std::arg(shape[0] - centroid(shape)) / degree; },
                   360}},
      .mechanics = [](const Curve& shape, const std::vector<double>& /*values*/) {
        return std::make_shared<RigidMechanics>(shape);
      }};
  return kind;
}

}  // namespace mlarm
