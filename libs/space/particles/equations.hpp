#pragma once

// Internal: this header may change in any release.

#include <memory>

#include "space/particles/body.hpp"
#include "space/stokes/distant_flow.hpp"

namespace mlarm::space {

/// A stretch of a particle's unknowns, and of its equations: the series of some fields.
struct Part {
  Index size() const { return count_of(degree) * fields; }

  Index first = 0;
  Index degree = 0;
  Index fields = 0;   ///< three are the components of a vector
  double weight = 1;  ///< what an error in it counts, beside one in the velocity
};

/// All unknowns are rates. The first part is the series that the boundary integral equation is
/// solved for.
///
///     capsule     velocity; pressure and source; tension, if its area is stiff
///     drop        velocity; that of the labels; pressure and source
///     vesicle     the same; tension
///     rigid body  force; velocity; angular velocity
std::vector<Part> parts_of(const Body& body);

inline Index size_of(const std::vector<Part>& parts) {
  return parts.back().first + parts.back().size();
}

template <typename Unknowns>
auto part_in(Unknowns& unknowns, const Part& part) {
  return Fields::Map(unknowns.data() + part.first, count_of(part.degree), part.fields);
}

/// All that one particle's equations depend on in a step, but for the other particles. The new
/// shape is `past` + `of_rate` times the labels' velocity. With an `of_rate` of 0, the equations
/// give the velocity at one moment.
struct StepPoint {
  Series predicted;  ///< the layers are integrated on this shape
  Series past;
  double of_rate = 0;
  Tensor gradient = Tensor::Zero();  ///< of the imposed flow
  Vector gravity = Vector::Zero();
  double pull = 0;
  Series drift = {};     ///< labels that slide follow this velocity along the surface,
  double smoothing = 0;  ///< and even themselves out at this rate
  Quadrature quadrature = {};
  /// The velocity that each unit of a contact's stress gives a soft surface through the fluid. A
  /// film resists the more the thinner it is, so a force alone could not undo what the errors of
  /// the velocity do to it.
  double seepage = 0;
};

/// Where a step has taken a particle.
struct Motion {
  Series shape, velocity;  ///< that of the material
  Series label_velocity;
  double pressure = 0;                ///< the mean that the membrane's forces put on the inside
  Tensor stresslet = Tensor::Zero();  ///< what it adds to the volume integral of the stress
  double flow_rate = 0;               ///< what it adds to a channel's, in the problem's units
};

/// One particle's implicit equations in a step. On its surface,
///
///     u = imposed flow + Σ (single layer of the force + double layer of (1 − λ) u),
///
/// where the sum is over all particles. This is projected on the harmonics, as the first rows.
class Equations {
 public:
  static std::unique_ptr<Equations> of(const Body& body, StepPoint point);

  Equations(const Body& body, StepPoint point);
  virtual ~Equations() = default;

  /// The rows of the residual without the layers, which the caller subtracts.
  struct Rows {
    Eigen::VectorXd rows;
    Layer layer;
  };
  virtual Rows evaluate(const Eigen::VectorXd& unknowns) = 0;

  // These four are at the unknowns that were last evaluated.
  virtual Rows differentiate(const Eigen::VectorXd& change) const = 0;
  virtual Motion motion(const Eigen::VectorXd& unknowns) const = 0;
  /// With the particle's own layers.
  virtual void jacobian(Dense<float>& matrix) const = 0;
  virtual void jacobian(Dense<double>& matrix) const = 0;

  /// This is linear in the unknowns.
  virtual Series label_velocity(const Eigen::VectorXd& unknowns) const = 0;

  /// Adds a force that another particle puts on this one by touching it.
  virtual void add_load(const Series& force, Rows& rows) const = 0;

  /// Changes a guess so that it leads to the predicted shape.
  virtual void aim_at_prediction(Eigen::VectorXd& /*unknowns*/) const {}

  /// That of a layer which holds no force of a contact. It has no trace.
  Tensor stresslet(const Layer& layer) const;

  const Body& body() const { return body_; }
  const StepPoint& point() const { return point_; }
  const std::vector<Part>& parts() const { return parts_; }
  ScaledSurface surface() const;
  const LayerRows& own_layers() const { return layers_; }

  /// The root mean square error of a sum whose answer is known, which shows that of the layers.
  double quadrature_error() const;

 protected:
  const Body& body_;
  StepPoint point_;
  std::vector<Part> parts_;
  Series normal_;  ///< the volume's gradient, with a norm of 1
  double normal_length_ = 0;
  LayerRows layers_;
};

std::unique_ptr<Equations> soft_equations(const Body& body, StepPoint point);
std::unique_ptr<Equations> rigid_equations(const Body& body, StepPoint point);

}  // namespace mlarm::space
