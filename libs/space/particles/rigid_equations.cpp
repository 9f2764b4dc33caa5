#include "space/particles/equations.hpp"

namespace mlarm::space {
namespace {

/// A rigid body's unknown force must move its surface rigidly, and add up to its weight.
class RigidEquations final : public Equations {
 public:
  RigidEquations(const Body& body, StepPoint point)
      : Equations(body, std::move(point)), size_(parts_[0].size()), modes_(size_, 6) {
    const Series arms = centred(point_.predicted);
    for (Index a = 0; a < 3; ++a) {
      Series mode = Series::Zero(arms.rows(), 3);
      add_constant(mode, Vector::Unit(a));
      modes_.col(a) = flat(mode);
      for (Index k = 0; k < arms.rows(); ++k) mode.row(k) = Vector::Unit(a).cross(arms.row(k));
      modes_.col(3 + a) = flat(mode);
    }
  }

  Rows evaluate(const Eigen::VectorXd& unknowns) override {
    Rows result = differentiate(unknowns);
    part_in(result.rows, parts_[0]) -= point_.predicted * point_.gradient.transpose();
    const Vector weight = Body::volume * body_.law.material.excess_density * point_.gravity;
    if (weight.isZero(0)) return result;
    result.rows.segment<3>(size_) -= weight;
    result.rows.tail<3>() -= Moments(centred(point_.predicted)).centroid.cross(weight);
    return result;
  }

  Rows differentiate(const Eigen::VectorXd& change) const override {
    const auto force = change.head(size_);
    Rows result{Eigen::VectorXd(change.size()), {part_in(change, parts_[0]), {}}};
    // A uniform pressure moves nothing, so the term in the normal is needed to fix it.
    result.rows << modes_ * change.tail<6>() - flat(normal_) * flat(normal_).dot(force),
        modes_.transpose() * force;
    return result;
  }

  Motion motion(const Eigen::VectorXd& unknowns) const override {
    const Series velocity = label_velocity(unknowns);
    return {body_.settled(point_.past + point_.of_rate * velocity), velocity, velocity};
  }

  Series label_velocity(const Eigen::VectorXd& unknowns) const override {
    Series velocity(point_.past.rows(), 3);
    flat(velocity) = modes_ * unknowns.tail<6>();
    return velocity;
  }

  void add_load(const Series& force, Rows& rows) const override {
    rows.rows.tail<6>() -= modes_.transpose() * flat(force);
  }

  void jacobian(Dense<float>& matrix) const override { assemble(matrix); }
  void jacobian(Dense<double>& matrix) const override { assemble(matrix); }

 private:
  template <typename Real>
  void assemble(Dense<Real>& matrix) const {
    const Eigen::VectorX<Real> normal = flat(normal_).template cast<Real>();
    for (Index row = 0; row < size_; ++row)
      matrix.view().row(row).head(size_) = -normal[row] * normal;
    layers_.add_galerkin(0, -1, matrix);
    matrix.view().topRightCorner(size_, 6) = modes_.cast<Real>();
    matrix.view().bottomLeftCorner(6, size_) = modes_.transpose().cast<Real>();
  }

  Index size_;
  Eigen::Matrix<double, Eigen::Dynamic, 6> modes_;  ///< three translations, and three rotations
};

}  // namespace

std::unique_ptr<Equations> rigid_equations(const Body& body, StepPoint point) {
  return std::make_unique<RigidEquations>(body, std::move(point));
}

}  // namespace mlarm::space
