#pragma once

#include "geometry/fourier.hpp"

namespace mlarm {

/// The frame in which networks see a vesicle: centred, of perimeter 1, with its long axis along y
/// and its first point on the side of +x. Rotation and starting point are fixed continuously, by
/// making the Fourier coefficient c₁ positive and c₋₁ negative. Of the four such frames (mirror
/// image, half turn) it is the one in which the shape's C-bend and S-bend are positive.
class StandardFrame {
 public:
  StandardFrame() = default;
  StandardFrame(const Spectrum& shape, double perimeter);

  Spectrum shape_in(Spectrum shape) const;
  Spectrum shape_out(const Spectrum& standard) const;

  /// Vector and scalar fields keep their units; only direction and parameter change.
  Spectrum vector_in(const Spectrum& field) const {
    return mirror(shifted(field, shift_) * std::conj(turn_));
  }
  Spectrum vector_out(const Spectrum& field) const { return scalar_out(field) * turn_; }
  Spectrum scalar_in(const Spectrum& field) const { return mirror(shifted(field, shift_)); }
  Spectrum scalar_out(const Spectrum& field) const { return shifted(mirror(field), -shift_); }

  /// −1 if the frame reverses the direction of the curve, else 1. Angles, tangential components
  /// and resultants change sign with it.
  double handedness() const { return mirrored_ ? -1 : 1; }

 private:
  /// f(α) → conj f(−α), the reflection in x that keeps a curve counter-clockwise.
  Spectrum mirror(Spectrum field) const;

  Complex center_;
  Complex turn_ = 1;
  double perimeter_ = 1;
  double shift_ = 0;
  bool mirrored_ = false;
};

/// `shape` in its standard frame at `points` points, equally spaced, with this reduced area.
Curve standardised(const Curve& shape, double reduced_area, Index points);

}  // namespace mlarm
