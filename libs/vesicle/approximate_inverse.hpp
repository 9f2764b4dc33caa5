#pragma once

// Internal: this header may change in any release.

#include <array>
#include <functional>

#include "vesicle/angle_form.hpp"

namespace mlarm {

/// An approximate inverse of the equations of an `AngleBlock`, whose long waves a network supplies.
///
/// It acts on two series at once. The real part is the stretch rate, and becomes the axial force s.
/// The imaginary part is the rate of rotation, and becomes the turning ω. On a flat membrane each
/// harmonic would only be divided by a number. The `correction` is the matrix that a curved one
/// adds before that division. It holds in the shape's own frame, in which α is shifted so that the
/// second harmonic of the tangent's angle is a pure sine.
class ApproximateInverse {
 public:
  static constexpr Index highest_harmonic = 12;
  static constexpr Index terms = 2 * highest_harmonic + 1;
  /// The terms of the angle without a₀, which only turns the shape, and without a₂, which is zero.
  using ShapeFeatures = Eigen::Matrix<double, terms - 2, 1>;
  static constexpr Index correction_size = 4 * terms * terms;

  /// The forces that a step takes implicitly, in the units of `AngleBlock`.
  struct Balance {
    double stiffness = 0;  ///< (2π)³τ
    double tautness = 0;   ///< its mean over the membrane
    double contrast = 1;
    double reduced_area = 0;

    /// The stiffness and the tautness are measured against this.
    double drag() const { return (contrast + 1) / 2; }
  };

  /// The correction must be set afterwards.
  void assign(const Series& angle, const Balance& balance);

  const ShapeFeatures& shape_features() const { return features_; }
  const Balance& balance() const { return balance_; }

  /// In place. The series may have any length.
  void apply(std::span<Complex> series) const;

  /// The correction with which the long waves would be exact. `solve` applies the true inverse, in
  /// place, to series of this length.
  Eigen::MatrixXf exact_correction(const std::function<void(std::span<Complex>)>& solve,
                                   Index length) const;

  /// Its rows and columns are the terms of the real part, and then those of the imaginary part.
  Eigen::MatrixXf correction;

 private:
  /// Shifts the first `terms` of a series into the shape's own frame, or with a `direction` of −1
  /// out of it.
  template <typename Value>
  void shift(Value* series, double direction) const;
  /// What a flat membrane divides the two parts of a term by.
  Complex divisors(Index term) const;

  Balance balance_;
  /// A nearly round membrane hardly answers to a uniform axial force. This scale keeps that entry
  /// near 1.
  double slack_ = 1;
  std::array<Complex, highest_harmonic + 1> phases_;
  ShapeFeatures features_;
};

/// Supplies the corrections of approximate inverses. Several threads may use it at once.
class InverseSource {
 public:
  virtual ~InverseSource() = default;

  /// Whether its correction for this shape and balance is likely to be good.
  virtual bool knows(const ApproximateInverse& inverse) const = 0;

  virtual void fill(std::span<ApproximateInverse* const> inverses) const = 0;
};

}  // namespace mlarm
