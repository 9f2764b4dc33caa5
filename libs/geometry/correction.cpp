#include "geometry/correction.hpp"

#include <algorithm>

#include "geometry/fourier.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// One Newton step towards uniform speed |z_α|, in the `active` lanes. Returns the largest slide,
/// in α.
Real4 even_out_speed(std::span<Complex4> shape, PackView slope, const Real4::Mask& active) {
  const auto points = Index(shape.size());
  const auto fine = Index(slope.size());
  Pack speed(fine);
  for (Index j = 0; j < fine; ++j) speed[j] = {magnitude(slope[j]), 0};
  // The points can even out only the harmonics that they carry.
  const Pack excess = to_spectrum(std::move(speed), points);
  const Real4 per_speed = -1 / excess[0].x;
  integrate(excess);
  Pack motion = to_values(excess, fine);
  const Pack bend = to_values(shape, fine, 2);
  Real4 largest = 0;
  for (Index j = 0; j < fine; ++j) {
    const Real4 slide = motion[j].x * per_speed;
    largest = max(largest, abs(slide));
    motion[j] = (slope[j] + bend[j] * (0.5 * slide)) * slide;
  }
  const Pack change = to_spectrum(std::move(motion), points);
  for (Index j = 0; j < points; ++j) shape[j] = select(active, shape[j] + change[j], shape[j]);
  return largest;
}

/// Newton's method along the gradients of area and perimeter, which scale c_k by k and by k².
/// Returns the lanes in which it failed.
Real4::Mask match_area_and_perimeter(std::span<Complex4> shape, const Invariants& target) {
  constexpr int most_iterations = 30;
  constexpr double tolerance = 1e-12;
  const auto points = Index(shape.size());
  Real4::Mask off;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    Invariants now;
    measure(shape, now);
    const Real4 area_error = target.area - now.area;
    const Real4 length_error = target.perimeter - now.perimeter;
    off = !((abs(area_error) < tolerance * target.area) &
            (abs(length_error) < tolerance * target.perimeter));
    if (!off.any()) break;
    Real4 m2 = 0;
    Real4 m3 = 0;
    Real4 m4 = 0;
    for (Index j = 1; j < points; ++j) {
      const Real4 k = harmonic(j, points);
      const Real4 power = k * k * dot(shape[j], shape[j]);
      m2 += power;
      m3 += k * power;
      m4 += k * k * power;
    }
    const Real4 p = area_error / (2 * pi);
    const Real4 q = length_error * now.perimeter / (4 * pi * pi);
    const Real4 scale = select(off, 1 / (m2 * m4 - m3 * m3), 0);
    const Real4 linear = (p * m4 - q * m3) * scale;
    const Real4 quadratic = (q * m2 - p * m3) * scale;
    for (Index j = 1; j < points; ++j) {
      const Real4 k = harmonic(j, points);
      shape[j] = shape[j] * (1 + k * (linear + k * quadratic));
    }
  }
  return off;
}

}  // namespace

[[gnu::noinline]] void measure(PackView shape, Invariants& found) {
  const auto points = Index(shape.size());
  const Pack slope = to_values(shape, points, 1);
  vectorised([&] {
    Real4 area = 0;
    Real4 speed = 0;
    for (Index j = 0; j < points; ++j) {
      area += harmonic(j, points) * dot(shape[j], shape[j]);
      speed += magnitude(slope[j]);
    }
    found = {pi * area, speed * (2 * pi / double(points))};
  });
}

[[gnu::noinline]] void restore_invariants(std::span<Complex4> shape, const Invariants& target) {
  constexpr int most_passes = 8;
  constexpr double settled_slide = 3e-4;  // the next pass would be about the square of this
  const Index fine = product_points(Index(shape.size()));
  bool failed = false;
  vectorised([&] {
    Moments before;
    Moments after;
    Real4::Mask active = !Real4::Mask{};
    for (int pass = 0;; ++pass) {
      const Pack slope = to_values(shape, fine, 1);
      if (pass == 0) find_moments(shape, slope, before);
      if (pass == most_passes || !active.any() || failed) {
        find_moments(shape, slope, after);
        break;
      }
      const Real4 slide = even_out_speed(shape, slope, active);
      const Complex4 first = shape[1];
      failed = match_area_and_perimeter(shape, target).any();
      active =
          active & !(max(slide, magnitude(shape[1] - first) / magnitude(first)) < settled_slide);
    }
    const Complex4 turn = half_turn(before.second * conj(after.second));
    shape[0] -= after.center;
    for (Complex4& coefficient : shape) coefficient = coefficient * turn;
    shape[0] += before.center;
  });
  if (failed) throw StepFailure("a membrane's area and perimeter could not be restored");
}

Curve restore_invariants(const Curve& curve, double target_area, double target_perimeter) {
  const Pack shape = to_spectrum(in_all_lanes(curve), curve.size());
  restore_invariants(shape, {target_area, target_perimeter});
  return lane_of(to_values(shape, curve.size()), 0);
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
