#include "stokes/periodic_kernel.hpp"

namespace mlarm {

PeriodicKernel::PeriodicKernel(const Lattice& lattice) {
  Complex a = lattice.along;
  Complex b = lattice.across;
  while (lattice.is_double()) {  // Gauss's reduction to the two shortest translations
    b -= a * std::round(dot(a, b) / dot(a, a));
    if (dot(b, b) >= dot(a, a)) break;
    std::swap(a, b);
  }
  period_ = magnitude(a);
  direction_ = a / period_;
  next_row_ = b * std::conj(direction_) * (cross(a, b) < 0 ? -1.0 : 1.0);
  decay_ = lattice.is_double() ? std::exp(Complex{0, 2 * pi / period_} * next_row_) : 0;
}

Complex PeriodicKernel::reduced(Complex offset) const {
  Complex r = offset * std::conj(direction_);
  if (next_row_ != Complex{}) r -= next_row_ * std::round(r.imag() / next_row_.imag());
  return r - period_ * std::round(r.real() / period_);
}

/// Calls `visit(y, w)` for each row at the height y below the point, where w = exp(±2πi·r/period)
/// has the sign that makes it decay.
template <typename Visit>
void PeriodicKernel::visit_rows(Complex r, const Visit& visit) const {
  constexpr double negligible = 1e-34;  // squared
  const double side = r.imag() < 0 ? -1 : 1;
  const Complex per_length{0, side * 2 * pi / period_};
  const Complex nearest = std::exp(per_length * r);
  visit(r.imag(), nearest);
  if (next_row_ == Complex{}) return;
  const double step = side * next_row_.imag();
  double y = r.imag() + step;
  for (Complex w = nearest * decay_; std::norm(w) > negligible; w *= decay_, y += step) visit(y, w);
  y = r.imag() - step;
  for (Complex w = std::exp(per_length * (side * next_row_ - r)); std::norm(w) > negligible;
       w *= decay_, y -= step) {
    visit(y, w);
  }
}

PeriodicKernel::Sums PeriodicKernel::sums(Complex offset) const {
  const Complex r = reduced(offset);
  const double k = 2 * pi / period_;
  // A row gives c = (k/2)·cot(kr/2). Its limits far above and below add up to a sawtooth.
  const double slope = next_row_ == Complex{} ? 0 : k / next_row_.imag();
  Complex first{0, slope * r.imag() - (r.imag() < 0 ? -k : k) / 2};
  Complex bent = 0;
  visit_rows(r, [&](double y, Complex w) {
    const Complex inverse = std::conj(1.0 - w) / std::norm(1.0 - w);
    first += Complex{0, y < 0 ? k : -k} * w * inverse;
    bent += Complex{0, 2 * y * k * k} * w * inverse * inverse;
  });
  const Complex back = std::conj(direction_);
  return {first * back, (first + bent) * back * back * back};
}

std::pair<Complex, Complex> PeriodicKernel::stokeslets(Complex offset) const {
  const Complex r = reduced(offset);
  const double k = 2 * pi / period_;
  const double height = next_row_.imag();
  double product = 1;
  Complex turning = 0;
  visit_rows(r, [&](double y, Complex w) {
    product *= std::norm(1.0 - w);
    turning += Complex{0, -k * std::abs(y)} * w * std::conj(1.0 - w) / std::norm(1.0 - w);
  });
  const double mean_flow =
      -k * (std::abs(r.imag()) - (height > 0 ? r.imag() * r.imag() / height + height / 6 : 0));
  const double even = -std::log(product) / 2;
  const Complex along{even + turning.imag() + mean_flow, turning.real()};
  const Complex across{turning.real(), even - turning.imag()};
  const Complex e = direction_;
  return {(along * e.real() - across * e.imag()) * e / (4 * pi),
          (along * e.imag() + across * e.real()) * e / (4 * pi)};
}

double PeriodicKernel::distance(Complex offset) const {
  const Complex r = reduced(offset);
  const Complex other = r - (r.imag() < 0 ? -next_row_ : next_row_);
  return std::min(magnitude(r), magnitude(other - period_ * std::round(other.real() / period_)));
}

}  // namespace mlarm
