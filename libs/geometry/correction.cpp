#include "geometry/correction.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// One Newton step towards uniform speed |z_α|. Returns the largest slide, in α.
double even_out_speed(Spectrum& shape) {
  const Index points = shape.size();
  const Index fine = product_points(points);
  const VectorField velocity = to_values(differentiated(shape), fine);
  const ScalarField speed = magnitude(velocity);
  // The points can even out only the harmonics that they carry.
  const Spectrum excess = resized(to_spectrum((speed / speed.mean()).cast<Complex>()), points);
  const ScalarField slide = -to_values(integrated(excess), fine).real();
  const VectorField bend = to_values(differentiated(shape, 2), fine);
  shape += resized(to_spectrum(velocity * slide + bend * (0.5 * slide.square())), points);
  return slide.abs().maxCoeff();
}

/// Newton's method along the gradients of area and perimeter, which scale c_k by k and by k².
void match_area_and_perimeter(Spectrum& shape, double target_area, double target_perimeter) {
  constexpr int most_iterations = 30;
  constexpr double tolerance = 1e-12;
  const ScalarField& k = harmonics(shape.size());
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const ScalarField power = shape.abs2();
    const double length = 2 * pi * magnitude(to_values(differentiated(shape))).mean();
    const double area_error = target_area - pi * (k * power).sum();
    const double length_error = target_perimeter - length;
    if (std::abs(area_error) < tolerance * target_area &&
        std::abs(length_error) < tolerance * target_perimeter) {
      return;
    }
    const double m2 = (k.square() * power).sum();
    const double m3 = (k.cube() * power).sum();
    const double m4 = (k.square().square() * power).sum();
    const double p = area_error / (2 * pi);
    const double q = length_error * length / (4 * pi * pi);
    const double determinant = m2 * m4 - m3 * m3;
    shape *= 1 + ((p * m4 - q * m3) * k + (q * m2 - p * m3) * k.square()) / determinant;
  }
  throw StepFailure("a membrane's area and perimeter could not be restored");
}

}  // namespace

Curve restore_invariants(const Curve& curve, double target_area, double target_perimeter) {
  constexpr int most_passes = 8;
  constexpr double settled_slide = 3e-4;  // the next pass would be about the square of this
  Spectrum shape = to_spectrum(curve);
  const Pose pose = pose_of(shape);
  for (int pass = 0; pass < most_passes; ++pass) {
    const double slide = even_out_speed(shape);
    const Complex before = shape[1];
    match_area_and_perimeter(shape, target_area, target_perimeter);
    if (std::max(slide, magnitude(shape[1] / before - 1.0)) < settled_slide) break;
  }
  const Pose moved = pose_of(shape);
  shape[0] -= moved.center;
  shape *= std::polar(1.0, std::remainder(pose.angle - moved.angle, pi));
  shape[0] += pose.center;
  return to_values(shape);
}

Curve resample_by_arclength(const Curve& curve, Index points) {
  const Spectrum shape = to_spectrum(curve);
  const Index fine = 4 * curve.size();
  const ScalarField speed = magnitude(to_values(differentiated(shape), fine));
  const Spectrum rate = to_spectrum((speed / speed.mean()).cast<Complex>());
  const Spectrum lead = integrated(rate);  // arclength, scaled to 2π, is α + lead(α) − lead(0)
  const ScalarField arclength =
      ScalarField::LinSpaced(fine, 0, 2 * pi * double(fine - 1) / double(fine)) +
      to_values(lead).real();
  Curve result(points);
  for (Index j = 0; j < points; ++j) {
    const double target = arclength[0] + 2 * pi * double(j) / double(points);
    const Index below =
        std::upper_bound(arclength.begin() + 1, arclength.end(), target) - arclength.begin() - 1;
    double alpha = 2 * pi * double(below) / double(fine);
    for (int newton = 0; newton < 4; ++newton) {  // from within one fine cell, this is converged
      alpha -= (alpha + evaluate(lead, alpha).real() - target) / evaluate(rate, alpha).real();
    }
    result[j] = evaluate(shape, alpha);
  }
  return result;
}

}  // namespace mlarm
