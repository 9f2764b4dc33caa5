#pragma once

// Internal: this header may change in any release.

#include "geometry/lattice.hpp"

namespace mlarm {

/// The flows of point singularities together with all their images on a lattice. Each row of images
/// is summed in closed form, and further rows add terms that decay exponentially. On a double
/// lattice every flow has zero mean over the cell.
class PeriodicKernel {
 public:
  explicit PeriodicKernel(const Lattice& lattice);

  /// The sums of 1/r and of r̄/r² over the images.
  struct Sums {
    /// Of one of the `Dipoles`.
    Complex velocity(Complex a, Complex b) const {
      return a * first + std::conj(std::conj(b) * first + a * second);
    }

    Complex first;
    Complex second;
  };

  Sums sums(Complex offset) const;

  /// The velocities of unit forces along x and along y, at unit viscosity. In a channel they carry
  /// no pressure drop. In a cell a uniform pressure gradient bears them.
  std::pair<Complex, Complex> stokeslets(Complex offset) const;

  /// The distance to the nearest image.
  double distance(Complex offset) const;

  double shortest_period() const { return period_; }

 private:
  /// The offset in the frame of the rows, from the nearest of them.
  Complex reduced(Complex offset) const;
  template <typename Visit>
  void visit_rows(Complex r, const Visit& visit) const;

  Complex direction_;  ///< of the rows, which follow the shortest translation
  double period_;
  Complex next_row_;  ///< in the frame of the rows; 0 if there is only one
  Complex decay_;     ///< exp(2πi·next_row/period)
};

}  // namespace mlarm
