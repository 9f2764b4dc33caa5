#pragma once

// Internal: this header may change in any release.

#include "space/particles/equations.hpp"

namespace mlarm::space {

/// A factorisation of one particle's equations, which serves for many steps.
///
/// A particle that has turned, or tank-treaded, has nearly the same equations in turned axes and
/// labels. So the factors are turned with it, by the two rotations that best match the shapes.
class Preconditioner {
 public:
  /// All that it takes to make the same factors again.
  struct Origin {
    StepPoint point;
    Eigen::VectorXd unknowns;
    Precision precision = Precision::float32;
  };

  /// The `equations` were last evaluated at these `unknowns`.
  Preconditioner(const Equations& equations, Eigen::VectorXd unknowns, Precision precision);
  static Preconditioner restored(const Body& body, const Origin& origin, const Tensor& relabelling);

  void turn_to(const Series& shape);
  Eigen::VectorXd solve(Eigen::VectorXd rows) const;

  const Origin& origin() const { return origin_; }
  const Tensor& relabelling() const { return relabelling_; }

 private:
  void turn(Eigen::VectorXd& unknowns, const Tensor& rotation, const Tensor& relabelling) const;

  Origin origin_;
  std::vector<Part> parts_;
  bool is_rigid_;
  std::shared_ptr<const std::variant<TiledLu<float>, TiledLu<double>>> factors_;
  Tensor rotation_ = Tensor::Identity();     ///< the shape at ω is this times the old one
  Tensor relabelling_ = Tensor::Identity();  ///< at this times ω
};

}  // namespace mlarm::space
