#include "space/particles/measures.hpp"
#include "space/particles/membrane.hpp"
#include "space/particles/preconditioner.hpp"
#include "space/surface/rotation.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

std::vector<Particle> one_of_each(const Series& shape) {
  const Series rest = with_degree(ellipsoid({1.1, 1, 0.9}), degree_of(shape));
  return {{Kind::capsule, {ElasticLaw::neo_hookean, 2, 0, 0.1, 0.5, 0, 0, 3}, shape, rest},
          {Kind::capsule, {ElasticLaw::skalak, 2, 2, 0.1, 0, 0, 0, 1}, shape, rest},
          {Kind::capsule, {ElasticLaw::skalak, 2, 100, 0.1, 0, 1.5, 0, 0.2}, shape, rest},
          {Kind::vesicle, {.bending_rigidity = 0.3, .viscosity_contrast = 4}, shape},
          {Kind::drop, {.surface_tension = 2, .viscosity_contrast = 0.1}, shape},
          {Kind::rigid, {}, shape}};
}

/// With the particle's own layers.
Eigen::VectorXd whole_rows(const Equations& equations, Equations::Rows rows) {
  const Part& part = equations.parts()[0];
  part_in(rows.rows, part) -=
      Grid::plain(part.degree).project(equations.own_layers().velocity(rows.layer));
  return rows.rows;
}

StepPoint point_at(const Series& shape) {
  StepPoint point{shape, shape, 0.1};
  point.drift = 0 * shape;
  point.smoothing = 1;
  point.quadrature = {15, 1e-8, Precision::float64};
  return point;
}

TEST(SpaceEquations, TheForceIsMinusTheGradientOfTheEnergy) {
  RandomSurfaces random;
  for (const Particle& particle : one_of_each(random.shape(6))) {
    const Body body(particle, 1, 6);
    if (body.kind() == Kind::rigid || body.law.has_tension()) continue;
    const auto energy = [&](const Series& shape) {
      const Energies each = energies_of(body, shape);
      return each.elastic + each.bending + each.surface;
    };
    const Series change = 1e-5 * random.series(6);
    const Series force = Membrane(body.law, body.rest, 6, Vector::Zero())
                             .respond({body.start, change, change, {}})
                             .force;
    EXPECT_NEAR(2 * force.cwiseProduct(change).sum() /
                    (energy(body.start - change) - energy(body.start + change)),
                1, 1e-7);
  }
}

TEST(SpaceEquations, TheProductAndTheMatrixAreTheDerivative) {
  RandomSurfaces random;
  for (const Particle& particle : one_of_each(random.shape(6))) {
    const Body body(particle, 1, 6);
    StepPoint point = point_at(body.start);
    point.gradient(0, 1) = 1;
    const auto equations = Equations::of(body, point);
    const Index size = size_of(equations->parts());
    const Eigen::VectorXd change =
        Eigen::VectorXd::NullaryExpr(size, [&] { return random.number(); });
    const auto rows_at = [&](double step) {
      return whole_rows(*equations, equations->evaluate(step * change));
    };
    const Eigen::VectorXd differences = (rows_at(1e-6) - rows_at(-1e-6)) / 2e-6;
    rows_at(0);
    const Eigen::VectorXd product = whole_rows(*equations, equations->differentiate(change));
    EXPECT_LT((product - differences).norm(), 1e-7 * product.norm()) << group_of(body.kind());
    Dense<double> matrix(size, size);
    equations->jacobian(matrix);
    EXPECT_LT((matrix.view() * change - product).norm(), 1e-9 * product.norm())
        << group_of(body.kind());
  }
}

TEST(SpaceEquations, FactorsTurnWithTheShapeAndItsLabels) {
  RandomSurfaces random;
  const Particle first = one_of_each(random.shape(8))[2];
  const Tensor rotation = Eigen::AngleAxisd(0.6, random.vector().normalized()).matrix();
  const Tensor relabelling = Eigen::AngleAxisd(0.5, Vector::UnitY()).matrix();
  Particle second = first;
  second.shape = relabelled(first.shape, relabelling) * rotation.transpose();
  second.rest = relabelled(first.rest, relabelling);
  const Body old_body(first, 1, 8);
  const Body body(second, 1, 8);
  const auto old_equations = Equations::of(old_body, point_at(old_body.start));
  const auto equations = Equations::of(body, point_at(body.start));
  const Eigen::VectorXd none = Eigen::VectorXd::Zero(size_of(equations->parts()));
  old_equations->evaluate(none);
  equations->evaluate(none);
  Preconditioner factors(*old_equations, none, Precision::float32);
  Eigen::VectorXd change = none;
  part_in(change, equations->parts()[0]) = random.series(8);
  const Eigen::VectorXd rows = whole_rows(*equations, equations->differentiate(change));
  const auto error = [&] {
    return (factors.solve(rows) - change).head(3 * count_of(8)).norm() / change.norm();
  };
  EXPECT_GT(error(), 0.1);
  for (int step = 0; step < 10; ++step) factors.turn_to(body.start);
  EXPECT_LT(error(), 2e-3);
}

}  // namespace
}  // namespace mlarm::space
