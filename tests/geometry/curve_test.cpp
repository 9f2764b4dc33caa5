#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "support/error.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

double unevenness(const Curve& curve) {
  const ScalarField speed = magnitude(derivative(curve));
  return speed.maxCoeff() / speed.minCoeff() - 1;
}

TEST(Fourier, DerivativeShiftAndResamplingAreExactOnWaves) {
  const VectorField wave = circle(0, 1, 16).pow(-3);
  EXPECT_LT(largest(derivative(wave, 2) + 9 * wave), 1e-12);
  EXPECT_LT(largest(resample(wave, 40) - circle(0, 1, 40).pow(-3)), 1e-13);
  EXPECT_LT(std::abs(evaluate(to_spectrum(wave), 0.3) - std::polar(1.0, -0.9)), 1e-13);
  EXPECT_LT(largest(to_values(integrated(differentiated(to_spectrum(wave)))) - wave), 1e-13);
}

TEST(Measures, OfAnEllipse) {
  const SemiAxes axes = ellipse_axes(3, 0.7);
  const Curve curve = ellipse(3, 0.7, 256) * std::polar(1.0, 2.0) + Complex{4, -1};
  EXPECT_NEAR(perimeter(curve), 3, 1e-11);
  EXPECT_NEAR(area(curve), pi * axes.major * axes.minor, 1e-11);
  EXPECT_NEAR(reduced_area(curve), 0.7, 1e-11);
  EXPECT_LT(std::abs(centroid(curve) - Complex{4, -1}), 1e-12);
  EXPECT_NEAR(inclination(curve), 2 - pi, 1e-12);
  EXPECT_NEAR(curvature(curve)[0], axes.major / (axes.minor * axes.minor), 1e-4);
  EXPECT_LT(unevenness(curve), 1e-6);
}

TEST(Measures, CentroidOfACardioidIsNotTheMeanOfItsPoints) {
  const Curve unit = circle(0, 1, 32);
  EXPECT_NEAR(centroid(unit * (1 + unit.real())).real(), 5.0 / 6, 1e-13);
}

TEST(Correction, RestoresAreaLengthAndSpacingAndKeepsThePose) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Curve drifted = random_vesicle(random, 96) + 4e-4 * random_field(random, 96);
    const Curve restored = restore_invariants(drifted, 0.65 / (4 * pi), 1);
    EXPECT_NEAR(perimeter(restored), 1, 1e-11);
    EXPECT_NEAR(reduced_area(restored), 0.65, 1e-11);
    EXPECT_LT(unevenness(restored), 2e-3);
    EXPECT_LT(std::abs(centroid(restored) - centroid(drifted)), 1e-13);
    EXPECT_NEAR(inclination(restored), inclination(drifted), 1e-12);
  }
}

TEST(Correction, RefusesWhatNoCurveCanHave) {
  EXPECT_THROW(restore_invariants(ellipse(1, 0.65, 32), 1.2 / (4 * pi), 1), StepFailure);
}

TEST(Shapes, UnevenSamplesGiveTheSameCurve) {
  Random random(1);
  const Curve curve = random_vesicle(random, 64);
  Eigen::ArrayXcd samples(151);
  for (Index j = 0; j < samples.size(); ++j) {
    const double jitter = j == 0 ? 0 : random.uniform(-0.4, 0.4);
    samples[j] = evaluate(to_spectrum(curve), 2 * pi * (double(j) + jitter) / 151);
  }
  EXPECT_LT(largest(curve_through(samples, 64) - curve), 2e-5);
}

TEST(Polygon, DistancesToACircle) {
  const Polygon ring = circle({1, 1}, 2, 2000);
  EXPECT_NEAR(signed_distance(ring, {1, 4}).value, 1, 1e-5);
  EXPECT_NEAR(signed_distance(ring, {1, 2.5}).value, -0.5, 1e-5);
  EXPECT_LT(std::abs(signed_distance(ring, {1, 2.5}).outward - imaginary_unit), 1e-2);
  EXPECT_NEAR(hausdorff_distance(ring, circle({1.1, 1}, 2.2, 300)), 0.3, 1e-3);
}

TEST(Polygon, FindsACrossingAndAPointInsideACrescent) {
  const Curve unit = circle(0, 1, 101);
  EXPECT_TRUE(crosses_itself(unit + 0.8 * unit.square()));
  EXPECT_FALSE(crosses_itself(unit + 0.4 * unit.square()));
  const Polygon crescent = (2.5 * imaginary_unit * unit.imag() + 0.2 * unit.real()).exp();
  EXPECT_GT(signed_distance(crescent, crescent.mean()).value, 0);
  EXPECT_LT(signed_distance(crescent, deep_point(crescent)).value, -0.1);
}

}  // namespace
}  // namespace mlarm
