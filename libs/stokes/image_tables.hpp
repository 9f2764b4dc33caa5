#pragma once

// Internal: this header may change in any release.

#include <map>

#include "geometry/lattice.hpp"

namespace mlarm {

/// How all the images of one square box act on another, in a periodic domain.
///
/// Let d be the offset between their centres, in box sides, and δ = d − n for a translation n. A
/// table holds the sums over n of m!/δ^(m+1), and after those the sums of (m+1)!·δ̄/δ^(m+2). It
/// leaves out the box itself, and the images that are too near for a series.
class ImageTables {
 public:
  using Table = Eigen::ArrayX2cd;

  struct Entry {
    Table table;
    std::vector<std::size_t> near;  ///< the places in `translations` of those that it leaves out
    double distance = 0;            ///< of the nearest image that it holds, in box sides
  };

  /// For boxes that are at most `farthest` apart. Those within `separation` sides are near. It
  /// keeps the entries that are still valid.
  void assign(const Lattice& lattice, double side, double farthest, Index terms, double separation);

  /// For the offset (columns, rows).
  const Entry& at(std::pair<Index, Index> offset);

  /// Those but 0 that may be near. They are summed one by one, and all others by a power series.
  const std::vector<Complex>& translations() const { return translations_; }

  static void add_image(Complex offset, double factor, Table& table);

 private:
  void expand_far_images();

  Lattice lattice_;
  double side_ = 0;
  double separation_ = 0;
  double radius_ = 0;  ///< within which the power series serves
  Index terms_ = 0;
  std::vector<Complex> translations_;
  Eigen::ArrayX2cd far_;  ///< the series of f and g, where the two sums are f and g − r̄f′
  std::map<std::pair<Index, Index>, Entry> entries_;
};

}  // namespace mlarm
