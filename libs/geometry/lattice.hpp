#pragma once

#include "geometry/curve.hpp"

namespace mlarm {

/// The translations by which a periodic domain repeats. Its cell is the rectangle about the origin
/// whose sides are the x of `along` and the y of `across`. One of the two lies along its axis.
struct Lattice {
  Complex along = 0;   ///< 0 if nothing repeats
  Complex across = 0;  ///< 0 in a channel, whose cell is a strip

  bool empty() const { return along == Complex{}; }
  bool is_double() const { return across != Complex{}; }
  Complex cell() const { return {along.real(), across.imag()}; }
  double area() const { return along.real() * across.imag(); }

  /// The translation to the copy of the cell that holds `point`.
  Complex cell_of(Complex point) const;

  /// The image of a point that lies in the cell. Of a difference, that is a short image.
  Complex wrapped(Complex point) const { return point - cell_of(point); }
  Eigen::ArrayXcd each_wrapped(const Eigen::ArrayXcd& points) const;

  /// The image of a whole curve whose mean point lies in the cell.
  Curve moved_in(const Curve& curve) const { return curve - cell_of(curve.mean()); }

  /// The translations that lie in a box, 0 among them.
  std::vector<Complex> within(Complex low, Complex high) const;

  bool operator==(const Lattice&) const = default;
};

/// Curves, each moved into the cell, and after them those of their images that come close to it.
struct Images {
  /// An image is taken if it is within `reach` of the box around the cell and all moved curves.
  Images(const Lattice& lattice, const std::vector<Curve>& given, double reach);

  std::vector<Curve> curves;
  std::vector<std::size_t> owners;  ///< the given curve of which each is a copy
  std::vector<Complex> offsets;     ///< and how far it was moved
};

}  // namespace mlarm
