#include "model/frame.hpp"

#include "geometry/correction.hpp"
#include "geometry/measures.hpp"

namespace mlarm {

StandardFrame::StandardFrame(const Spectrum& shape, double perimeter)
    : center_(shape[0]), perimeter_(perimeter) {
  const auto c = [&](Index k) { return shape[slot(k, shape.size())]; };
  const double angle = (std::arg(c(1)) + std::arg(c(-1)) - pi) / 2;
  shift_ = angle - std::arg(c(1));
  turn_ = std::polar(1.0, angle);
  const Spectrum low = vector_in(resized(shape, 8));
  if ((low[2] + low[slot(-2, 8)]).real() < 0) {
    shift_ += pi;
    turn_ = -turn_;
  }
  mirrored_ = (low[slot(-3, 8)] - low[3]).imag() < 0;
}

Spectrum StandardFrame::mirror(Spectrum field) const {
  if (mirrored_) field.imag() = -field.imag();
  return field;
}

Spectrum StandardFrame::shape_in(Spectrum shape) const {
  shape[0] -= center_;
  return vector_in(shape) * (1 / perimeter_);
}

Spectrum StandardFrame::shape_out(const Spectrum& standard) const {
  Spectrum shape = vector_out(standard) * perimeter_;
  shape[0] += center_;
  return shape;
}

Curve standardised(const Curve& shape, double reduced_area, Index points) {
  const Curve fine = resample(shape - shape.mean(), points);
  const Spectrum unit =
      to_spectrum(restore_invariants(fine / perimeter(fine), reduced_area / (4 * pi), 1));
  return to_values(StandardFrame(unit, 1).shape_in(unit));
}

}  // namespace mlarm
