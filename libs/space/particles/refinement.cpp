#include "space/particles/refinement.hpp"

#include "space/surface/rotation.hpp"
#include "space/surface/samples.hpp"
#include "support/parallel.hpp"

namespace mlarm::space::refinement {
namespace {

using Eigen::Matrix2d;

/// This is x near 0, and grows only as its root.
template <typename Array>
Array squashed(const Array& x) {
  return x / (1 + x.square()).sqrt().sqrt();
}

/// The product of the parts without trace, of two maps of the tangent plane.
double alignment(const Matrix2d& a, const Matrix2d& b) {
  return (a * b).trace() - a.trace() * b.trace() / 2;
}

double anisotropy(const Matrix2d& a) { return std::sqrt(std::max(0.0, alignment(a, a))); }

struct LocalGeometry {
  LocalGeometry(const Fields& jets, Index point) {
    const auto jet = Eigen::Matrix<double, 3, up_to_second>::Map(&jets(point, 0));
    position = jet.col(value);
    tangents = jet.middleCols<2>(d1);
    normal = jet.col(d1).cross(jet.col(d2));
    area = normal.norm();
    normal /= area;
    metric = tangents.transpose() * tangents;
    inverse = metric.inverse();
    curvature = inverse * symmetric(jet.rightCols<3>().transpose() * normal);
  }

  Vector position, normal;
  Eigen::Matrix<double, 3, 2> tangents;
  Matrix2d metric, inverse, curvature;
  double area;
};

constexpr Index bands = 3;  // of two degrees each, from the highest down

/// The bands of the shape, those of the velocity, and then the pull.
Fields normal_fields(const SurfaceState& state) {
  const Index degree = degree_of(state.shape);
  Fields fields = Fields::Zero(count_of(degree), 6 * bands + 3);
  for (Index k = 0; k < bands; ++k) {
    const auto rows = Eigen::seq(count_of(degree - 2 * k - 2), count_of(degree - 2 * k) - 1);
    fields(rows, Eigen::seqN(3 * k, 3)) = state.shape(rows, Eigen::all);
    fields(rows, Eigen::seqN(3 * (bands + k), 3)) = state.velocity(rows, Eigen::all);
  }
  fields.rightCols<3>() = state.pull;
  return fields;
}

/// The part of the area's growth that a tension holds, which is that below the shape's own degree.
Fields held_growth(const Grid& grid, Index degree, const Fields& shape, const Fields& rest) {
  const auto area = [](const Fields& jets, Index k) {
    return jets.row(k).segment<3>(3 * d1).cross(jets.row(k).segment<3>(3 * d2)).norm();
  };
  const Eigen::VectorXd at_rest =
      Eigen::VectorXd::NullaryExpr(grid.size(), [&](Index k) { return area(rest, k); });
  const Eigen::VectorXd added = Eigen::VectorXd::NullaryExpr(
      grid.size(), [&](Index k) { return area(shape, k) - at_rest[k]; });
  return at_rest.cwiseInverse().asDiagonal() *
         grid.values(with_degree(grid.project(added), degree - 1));
}

/// A state at the points of its grid, with a unit of time in which it moves at a speed of about 1.
class SampledState {
 public:
  using Local = Eigen::Array<double, 1, 28>;
  using Shared = Eigen::Array<double, 1, feature_count - Local::SizeAtCompileTime>;

  explicit SampledState(const SurfaceState& state)
      : material_(state.material),
        degree_(degree_of(state.shape)),
        unit_(height_unit(state.shape)),
        dilation_(material_.law == ElasticLaw::skalak ? std::max(material_.dilation_ratio, 0.5)
                                                      : 1),
        rate_(state.gradient.operatorNorm() + size_from(state.velocity, 1) +
              0.02 * (material_.shear_modulus /
                      (1 + material_.viscosity_contrast + material_.membrane_viscosity))),
        gradient_(state.gradient / rate_),
        straining_((gradient_ + gradient_.transpose()) / 2),
        shape_(jets_of(state.shape, up_to_second)),
        rest_(jets_of(state.rest, up_to_second)),
        velocity_(jets_of(state.velocity / rate_, up_to_first)),
        others_(grid_for(degree_).values(normal_fields(state))),
        tension_(dilation_ * held_growth(grid_for(degree_), degree_, shape_, rest_)) {}

  /// What is the same at all points.
  Shared shared() const {
    const Material& m = material_;
    return Shared{{std::log(rate_ / m.shear_modulus) / 2,
                   std::log(m.bending_rigidity / m.shear_modulus + 1e-4) / 2,
                   std::log(dilation_) / 3, std::log1p(m.membrane_viscosity) / 2,
                   std::log(m.viscosity_contrast) / 2, straining_.norm(), std::log(unit_) / 2,
                   double(degree_) / 4}};
  }

  Local local(Index k) const {
    const LocalGeometry now(shape_, k);
    const LocalGeometry at_rest(rest_, k);
    const auto motion = Tensor::Map(&velocity_(k, 0));
    const Matrix2d stretch = at_rest.inverse * now.metric;
    const Matrix2d imposed = now.inverse * now.tangents.transpose() * straining_ * now.tangents;
    const Matrix2d half = now.tangents.transpose() * motion.rightCols<2>() / 2;
    const Matrix2d flowing = now.inverse * (half + half.transpose());
    const double growth = std::log(now.area / at_rest.area);
    const Eigen::Matrix<double, 2 * bands + 1, 1> normal =
        Eigen::Matrix<double, 3, 2 * bands + 1>::Map(&others_(k, 0)).transpose() * now.normal;
    return Local{{now.curvature.trace() / 2,
                  anisotropy(now.curvature) / 2,
                  at_rest.curvature.trace() / 2,
                  anisotropy(at_rest.curvature) / 2,
                  2 * std::log(at_rest.area),
                  10 * growth,
                  (growth - tension_(k, 0) / dilation_) / (10 * unit_),
                  2 * tension_(k, 0),
                  tension_(k, 0) * material_.shear_modulus / (2 * rate_),
                  anisotropy(stretch),
                  alignment(stretch, now.curvature) / 2,
                  alignment(imposed, now.curvature),
                  alignment(imposed, stretch),
                  alignment(flowing, now.curvature),
                  alignment(flowing, stretch),
                  alignment(flowing, imposed) * 10,
                  anisotropy(flowing) * 3,
                  flowing.trace() * 10,
                  3 * now.normal.dot(straining_ * now.normal),
                  3 * now.normal.dot(motion.col(0) - gradient_ * now.position),
                  2 * now.normal.dot(now.position),
                  normal[0] / unit_,
                  normal[1] / unit_,
                  normal[2] / (3 * unit_),
                  normal[3] / (rate_ * unit_),
                  normal[4] / (rate_ * unit_),
                  normal[5] / (3 * rate_ * unit_),
                  normal[6] / material_.shear_modulus}};
  }

 private:
  /// Without the mean, since a translation changes nothing else.
  Fields jets_of(const Series& series, Index derivatives) const {
    return grid_for(degree_).values(centred(series), derivatives);
  }

  Material material_;
  Index degree_;
  double unit_, dilation_, rate_;
  Tensor gradient_, straining_;
  Fields shape_, rest_, velocity_, others_;
  Fields tension_;  ///< over the shear modulus
};

}  // namespace

double height_unit(const Series& shape) { return size_from(shape, degree_of(shape) - 3) + 1e-6; }

Features features_of(const SurfaceState& state) {
  const Grid& grid = grid_for(degree_of(state.shape));
  const SampledState sampled(state);
  const SampledState::Shared shared = sampled.shared();
  Features features(grid.size(), feature_count);
  parallel_for(grid.rings(), [&](Index ring) {
    for (Index k = ring * grid.meridians(); k < (ring + 1) * grid.meridians(); ++k)
      features.row(k) << squashed(sampled.local(k)).cast<float>(), shared.cast<float>();
  });
  return features;
}

Series raised(const Series& shape, const Eigen::VectorXd& heights) {
  const Grid& grid = Grid::plain(degree_of(heights));
  const Samples samples(shape, grid);
  const Eigen::VectorXd areas = samples.areas();
  Eigen::VectorXd values = grid.values(heights);
  values.array() -= areas.dot(values) / areas.sum();
  return with_degree(shape, grid.degree()) + grid.project(values.asDiagonal() * samples.normals());
}

std::optional<Eigen::VectorXd> heights_above(const Series& shape, const Series& other) {
  constexpr double greatest = 0.15;
  constexpr int most_steps = 6;
  const Grid& grid = grid_for(degree_of(shape));
  const Samples samples(shape, grid);
  const Points normals = samples.normals();
  const Series turned = labelled_like(other, shape);
  Eigen::VectorXd heights(grid.size());
  for (Index k = 0; k < grid.size(); ++k) {
    Label label = grid.label(k);
    for (int steps = 1;; ++steps) {  // Newton's method, for the place where the normal meets it
      const Jet jet = jet_at(turned, label);
      Tensor rows;
      rows << -jet.middleRows<2>(d1), normals.row(k);
      const Vector step = ((jet.row(value) - samples.position.row(k)) * rows.inverse()).transpose();
      heights[k] = step.z();
      if (step.head<2>().norm() < 1e-4) break;
      if (steps == most_steps || !(step.norm() < 1)) return {};
      label = label.moved(step.head<2>());
    }
  }
  if (!(heights.cwiseAbs().maxCoeff() < greatest)) return {};
  return grid.project(heights).col(0);
}

}  // namespace mlarm::space::refinement
