#include "space/particles/equations.hpp"
#include "space/particles/membrane.hpp"

namespace mlarm::space {
namespace {

/// How fast the labels even out each term of the shape. An ellipsoid's are as even as can be.
Eigen::VectorXd roughness_of_terms(Index degree) {
  Eigen::VectorXd factors = Eigen::VectorXd::Zero(count_of(degree));
  for (Index l = 2; l <= degree; ++l)
    factors.segment(l * l, 2 * l + 1).setConstant(double(l * (l + 1) - 2) / 10);
  return factors;
}

/// Beside the boundary integral equation, a soft particle has these:
///
/// - The pressure inside takes the uniform part out of the force. That part moves nothing, but it
///   is by far the largest in a slow flow, where the layers' errors on it would swamp the rest.
/// - A uniform source, which is as small as those errors, keeps the volume.
/// - A tension holds the area at each place. On a vesicle its mean keeps the whole area.
/// - Labels that slide move with the material along the normal, and as they please along the
///   surface.
class SoftEquations final : public Equations {
 public:
  SoftEquations(const Body& body, StepPoint point)
      : Equations(body, std::move(point)),
        slides_(slides(body.kind())),
        of_labels_(parts_[slides_ ? 1 : 0]),
        border_(of_labels_.first + of_labels_.size()),
        tensions_(size_of(parts_) - border_ - 2),
        smoothing_(point_.smoothing * roughness_of_terms(body.degree)),
        membrane_(body.law, body.rest, body.degree,
                  body.law.material.excess_density * point_.gravity) {}

  Rows evaluate(const Eigen::VectorXd& unknowns) override {
    const Series shape = point_.past + point_.of_rate * part_in(unknowns, of_labels_);
    MembraneState state = state_of(unknowns, shape);
    if (slides_) state.slip += point_.drift;
    MembraneResponse response = membrane_.respond(state);
    if (body_.pull.size() > 0) response.force += point_.pull * body_.pull;
    virial_ = response.force.cwiseProduct(state.shape).sum() / (3 * Body::volume);
    response.volume -= Body::volume;
    response.area -= body_.area;
    return rows_of(unknowns, shape, std::move(response));
  }

  Rows differentiate(const Eigen::VectorXd& change) const override {
    const Series shape = point_.of_rate * part_in(change, of_labels_);
    return rows_of(change, shape, membrane_.differentiate(state_of(change, shape)));
  }

  Motion motion(const Eigen::VectorXd& unknowns) const override {
    return {point_.past + point_.of_rate * part_in(unknowns, of_labels_),
            part_in(unknowns, parts_[0]), part_in(unknowns, of_labels_),
            unknowns[border_] - virial_};
  }

  Series label_velocity(const Eigen::VectorXd& unknowns) const override {
    return part_in(unknowns, of_labels_);
  }

  void add_load(const Series& force, Rows& rows) const override {
    rows.layer.force += force;
    part_in(rows.rows, parts_[0]) -= point_.seepage * force;
    rows.rows[border_] += normal_.cwiseProduct(force).sum();
  }

  void aim_at_prediction(Eigen::VectorXd& unknowns) const override {
    if (point_.of_rate > 0)
      part_in(unknowns, of_labels_) = (point_.predicted - point_.past) / point_.of_rate;
  }

  void jacobian(Dense<float>& matrix) const override { assemble(matrix); }
  void jacobian(Dense<double>& matrix) const override { assemble(matrix); }

 private:
  MembraneState state_of(const Eigen::VectorXd& unknowns, const Series& shape) const {
    MembraneState state{centred(shape),
                        part_in(unknowns, parts_[0]),
                        {},
                        unknowns.tail(tensions_),
                        unknowns[border_]};
    if (slides_) state.slip = -(smoothing_.asDiagonal() * shape) - state.velocity;
    return state;
  }

  /// This is linear in its arguments.
  Rows rows_of(const Eigen::VectorXd& unknowns, const Series& shape,
               MembraneResponse response) const {
    const auto velocity = part_in(unknowns, parts_[0]);
    const auto of_labels = part_in(unknowns, of_labels_);
    const double step = point_.of_rate;
    Eigen::VectorXd rows(unknowns.size());
    part_in(rows, parts_[0]) =
        velocity + unknowns[border_ + 1] * normal_ - shape * point_.gradient.transpose();
    if (slides_) part_in(rows, of_labels_) = of_labels - velocity - response.slide;
    rows[border_] = normal_.cwiseProduct(response.force).sum();
    rows[border_ + 1] = step > 0 ? response.volume / (step * normal_length_)
                                 : normal_.cwiseProduct(of_labels).sum();
    rows.tail(tensions_) = response.constraint;
    if (holds_whole_area()) rows[border_ + 2] = response.area / (step * one_in_series);
    const double contrast = body_.law.material.viscosity_contrast;
    return {
        std::move(rows),
        {std::move(response.force), contrast != 1 ? Series((1 - contrast) * velocity) : Series()}};
  }

  bool holds_whole_area() const { return body_.kind() == Kind::vesicle && point_.of_rate > 0; }

  /// Fills the derivatives of the force, and the rows of the constraint and of the slide.
  template <typename Real>
  void add_membrane(Dense<Real>& force, Dense<Real>& matrix) const {
    const Index degree = body_.degree;
    const auto block = [&](Index first, Index derivatives) {
      return SeriesBlock{first, degree, 3, derivatives};
    };
    const SeriesBlock tension{border_ + 2, degree - 1, 1, 1};
    const auto add = [&](const Membrane::Variation& by, Index derivatives, bool with_slide) {
      // It is a Hessian, but for small terms from gravity and from the viscous stress.
      const bool is_symmetric = by.columns.fields == 3;
      std::vector<Membrane::Destination<Real>> of{
          {found::force, block(0, derivatives), &force, 1, is_symmetric}};
      if (tensions_ > 0) of.push_back({found::constraint, tension, &matrix});
      if (with_slide) of.push_back({found::slide, block(of_labels_.first, 1), &matrix, -1});
      membrane_.add_derivatives(by, of);
    };
    const Index order = body_.law.material.bending_rigidity > 0 ? up_to_second : up_to_first;
    Membrane::Variation by_labels{block(of_labels_.first, order), {{given::shape, point_.of_rate}}};
    if (!slides_) by_labels.changes.emplace_back(given::velocity, 1);
    add(by_labels, order, slides_);
    if (tensions_ > 0) add({tension, {{given::tension, 1}}}, up_to_first, false);
    if (!slides_) return;
    if (body_.law.needs_velocity())
      add({block(0, up_to_first), {{given::velocity, 1}}}, up_to_first, false);
    const Index size = of_labels_.size();
    Dense<Real> along(size, size);  // it projects on the surface
    membrane_.add_derivatives<Real>({block(0, 1), {{given::slip, 1}}},
                                    {{found::slide, block(0, 1), &along, 1, true}});
    const Eigen::VectorX<Real> smoothing =
        (point_.of_rate * smoothing_).transpose().replicate(3, 1).reshaped().template cast<Real>();
    auto rows = matrix.view().middleRows(size, size);
    rows.leftCols(size) += along.view();
    rows.middleCols(size, size) += along.view() * smoothing.asDiagonal();
    rows.leftCols(size).diagonal().array() -= 1;
    rows.middleCols(size, size).diagonal().array() += 1;
  }

  template <typename Real>
  void assemble(Dense<Real>& matrix) const {
    const Index size = of_labels_.size();
    const Eigen::VectorX<Real> normal = flat(normal_).template cast<Real>();
    Dense<Real> force(size, matrix.columns());
    add_membrane(force, matrix);
    force.view().col(border_) = Real(normal_length_) * normal;
    Dense<Real> mobility(size, size);
    layers_.add_galerkin(0, 1, mobility);
    subtract_product(mobility, force, matrix);
    const double contrast = body_.law.material.viscosity_contrast;
    if (contrast != 1) layers_.add_galerkin(tensor_entries, contrast - 1, matrix);
    auto all = matrix.view();
    all.diagonal().head(size).array() += 1;
    for (Index k = 0; k < size; k += 3) {
      all.template block<3, 3>(k, of_labels_.first + k) -=
          (point_.of_rate * point_.gradient).template cast<Real>();
    }
    all.col(border_ + 1).head(size) = normal;
    for (Index k = 0; k < size; ++k) all.row(border_) += normal[k] * force.view().row(k);
    all.row(border_ + 1).segment(of_labels_.first, size) = normal;
    if (!holds_whole_area()) return;
    auto area = all.row(border_ + 2);  // so far, that of the mean divergence of the velocity
    area.segment(size, size) = area.head(size);
    area.head(size).setZero();
  }

  bool slides_;
  Part of_labels_;  ///< their velocity, which on a capsule is the material's
  Index border_;    ///< the place of the pressure. The source and the tension follow it
  Index tensions_;
  Eigen::VectorXd smoothing_;
  Membrane membrane_;
  double virial_ = 0;
};

}  // namespace

std::unique_ptr<Equations> soft_equations(const Body& body, StepPoint point) {
  return std::make_unique<SoftEquations>(body, std::move(point));
}

}  // namespace mlarm::space
