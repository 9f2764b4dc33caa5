#pragma once

// Internal: this header may change in any release.

#include <array>

#include "space/surface/harmonics.hpp"

namespace mlarm::space {

/// The translations under which a domain repeats.
struct Lattice {
  /// Of a box, in which the row above has slid by `row_offset` along x. Its basis is the shortest.
  static Lattice of_box(const Vector& size, double row_offset = 0);

  Tensor basis = Tensor::Identity();  ///< as columns
  Index periods = 0;                  ///< so many of them, from the first on, are periods
};

/// Finds the points near a place, and their periodic images.
class PointBins {
 public:
  /// It is quickest for searches with a radius of about `size`.
  PointBins(const Points& points, const Lattice& lattice, double size);

  struct Found {
    Index point = 0;
    Vector shift;  ///< from the point to its image; exactly 0 for the point itself
  };
  std::vector<Found> within(double radius, const Vector& center) const;

 private:
  using Cell = Eigen::Array<Index, 3, 1>;

  struct Entry {
    Index point = 0;
    Cell period;     ///< that it lies in
    Vector wrapped;  ///< its image in the first
  };

  Index bin_of(const Cell& cell) const {
    return (cell.z() * counts_.y() + cell.y()) * counts_.x() + cell.x();
  }

  Lattice lattice_;  ///< along an axis that is no period, the basis spans the points
  Vector origin_ = Vector::Zero();
  Tensor to_bins_;
  Cell counts_;
  std::vector<Index> firsts_;  ///< of each bin's entries, and then their number
  std::vector<Entry> entries_;
};

}  // namespace mlarm::space
