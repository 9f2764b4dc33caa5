#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "stokes/layer_sum.hpp"
#include "stokes/self_interaction.hpp"
#include "support/parallel.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

constexpr double viscosity = 1.7;

VectorField layer_at(const Curve& curve, const Layer& layer, Side side,
                     const VectorField& targets) {
  return LayerSum({curve}, {side}, targets, false, {}).velocity({layer}, DirectSum());
}

/// Points at `distance` outside the curve.
VectorField offset_points(const Curve& curve, double distance) {
  const Curve all = resample(curve, 3 * curve.size() + 2);
  return all - imaginary_unit * distance * unit_tangent(all);
}

/// The exact flow of a point force, with the resultant F = ∫ T·n ds of its traction on a curve.
struct PointForce {
  VectorField velocity(const VectorField& z) const {
    return z.unaryExpr([&](Complex x) { return stokeslet(x - place, force) / viscosity; });
  }
  VectorField traction_per_alpha(const Curve& curve) const {
    const VectorField r = curve - place;
    const VectorField normal = -imaginary_unit * derivative(curve);
    return r * (-dot(r, normal) * dot(r, VectorField::Constant(r.size(), force)) /
                (pi * r.abs2().square()));
  }

  Complex place;
  Complex force;
};

/// Green's formula for a flow that is regular on `side`: u = ±(𝒮[T·n] + D[u]).
double green_error(const std::vector<PointForce>& forces, Side side, double distance,
                   Index points) {
  const Curve curve = ellipse(1, 0.8, points);
  const double sign = side == Side::inside ? 1 : -1;
  const VectorField targets = offset_points(curve, -sign * distance);
  VectorField traction = VectorField::Zero(points);
  VectorField velocity = VectorField::Zero(points);
  VectorField exact = VectorField::Zero(targets.size());
  for (const PointForce& force : forces) {
    traction += force.traction_per_alpha(curve);
    velocity += force.velocity(curve);
    exact += force.velocity(targets);
  }
  const VectorField resultant = to_values(integrated(to_spectrum(traction)));
  const VectorField found =
      sign * (layer_at(curve, single_layer(resultant, viscosity), side, targets) -
              layer_at(curve, double_layer(velocity), side, targets));
  return largest(found - exact) / largest(exact);
}

TEST(Layers, GreensFormulaHoldsAtEveryDistanceOutside) {
  const std::vector<PointForce> pair{{{0.03, 0.01}, {1, 2}}, {{-0.04, 0}, {-1, -2}}};
  for (const double distance : {1e-8, 1e-4, 1e-2, 0.05, 0.08, 0.3}) {
    EXPECT_LT(green_error(pair, Side::outside, distance, 96), 1e-6) << distance;
  }
}

TEST(Layers, GreensFormulaHoldsAtEveryDistanceInside) {
  for (const double distance : {1e-8, 1e-4, 1e-2, 0.04}) {
    EXPECT_LT(green_error({{{0.3, 0.4}, {1, 2}}}, Side::inside, distance, 96), 1e-6) << distance;
  }
}

TEST(Layers, ATargetRightBesideANodeLosesNoDigits) {
  Random random(3);
  const Curve curve = random_vesicle(random, 64) + Complex(3.3, -1.7);
  const Layer layer = double_layer(VectorField::Constant(64, 1));  // it gives 0 outside
  const VectorField targets = curve - imaginary_unit * 1e-9 * unit_tangent(curve);
  EXPECT_LT(largest(layer_at(curve, layer, Side::outside, targets)), 1e-9);
}

TEST(Layers, CloseEvaluationConvergesSpectrally) {
  const std::vector<PointForce> force{{{0.3, 0.4}, {1, 2}}};
  const double coarse = green_error(force, Side::inside, 1e-4, 32);
  EXPECT_LT(green_error(force, Side::inside, 1e-4, 128), 1e-4 * coarse);
}

TEST(Layers, DoubleLayerOfARigidMotionIsMinusItInsideAndZeroOutside) {
  Random random(1);
  const Curve curve = random_vesicle(random, 64);
  const auto rigid = [](const VectorField& z) -> VectorField {
    return Complex{1, 2} + Complex{0, 5} * z;
  };
  const VectorField inside = offset_points(curve, -1e-4);
  const Layer layer = double_layer(rigid(curve));
  EXPECT_LT(largest(layer_at(curve, layer, Side::inside, inside) + rigid(inside)), 1e-6);
  EXPECT_LT(largest(layer_at(curve, layer, Side::outside, offset_points(curve, 1e-4))), 1e-6);
}

TEST(Layers, SelfInteractionIsTheLimitFromOutside) {
  Random random(2);
  const Curve curve = ellipse(1, 0.8, 128);
  const VectorField resultant = random_field(random, curve.size());
  const VectorField on_curve =
      unstacked(single_layer_matrix(curve, viscosity) * stacked(derivative(resultant)));
  const VectorField beside = curve - Complex{0, 1e-9} * unit_tangent(curve);
  const VectorField limit =
      CloseEvaluation(curve, Side::outside, 2).velocity(single_layer(resultant, viscosity), beside);
  EXPECT_LT(largest(limit - on_curve), 1e-6);
}

TEST(Layers, PlainRuleIsTheSumOfStokeslets) {
  Random random(3);
  const Curve curve = random_vesicle(random, 64);
  const VectorField resultant = random_field(random, 64);
  const VectorField force = derivative(resultant) * (2 * pi / 64);
  const VectorField targets = offset_points(curve, 0.005);
  VectorField expected = VectorField::Zero(targets.size());
  for (Index j = 0; j < 64; ++j) expected += PointForce{curve[j], force[j]}.velocity(targets);
  const LayerSum plain({curve}, {Side::outside}, targets, false, {.zone = 3, .refinement = 0});
  EXPECT_LT(largest(plain.velocity({single_layer(resultant, viscosity)}, DirectSum()) - expected),
            1e-12);
}

TEST(DirectSum, MatchesTheFormulaAndLeavesOutEachBody) {
  Random random(4);
  constexpr Index body = 14;  // no multiple of a vector's width
  const Dipoles sources{random_field(random, 3 * body, 9), random_field(random, 3 * body, 9),
                        random_field(random, 3 * body, 9)};
  const VectorField targets = joined({sources.position, random_field(random, 70, 9)});
  VectorField expected = VectorField::Zero(targets.size());
  for (Index i = 0; i < targets.size(); ++i) {
    for (Index j = 0; j < 3 * body; ++j) {
      if (i / body == j / body) continue;
      const Complex r = targets[i] - sources.position[j];
      expected[i] +=
          sources.a[j] / r + sources.b[j] / std::conj(r) + std::conj(sources.a[j] / (r * r)) * r;
    }
  }
  const VectorField serial = DirectSum().velocity(sources, targets, body);
  EXPECT_LT(largest(serial - expected), 1e-13 * largest(expected));
  EXPECT_LT(largest(DirectSum(Precision::float32).velocity(sources, targets, body) - expected),
            1e-4 * largest(expected));
  set_thread_count(3);
  EXPECT_EQ(largest(DirectSum().velocity(sources, targets, body) - serial), 0);
  set_thread_count(1);
}

}  // namespace
}  // namespace mlarm
