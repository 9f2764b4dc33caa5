#pragma once

// Internal: this header may change in any release.

#include <functional>

#include "space/algebra/dense.hpp"
#include "space/surface/grid.hpp"

namespace mlarm::space {

/// The rows, or the columns, of a matrix that belong to the series of some fields.
struct SeriesBlock {
  Index first = 0;
  Index degree = 0;
  Index fields = 0;       ///< at most 3
  Index derivatives = 0;  ///< of them, that the form holds
};

/// A form's factors at the points of a grid, which it numbers by ring and meridian.
template <typename Real>
class FormFactors {
 public:
  static constexpr Index pairs = 16;  ///< of fields: the 9 that there can be, and a line's padding

  FormFactors(const Grid& grid, SeriesBlock its_rows, SeriesBlock its_columns)
      : rows(its_rows),
        columns(its_columns),
        width(rows.derivatives * columns.derivatives * pairs),
        values(grid.size() * width, 0) {}

  /// The factor of derivative d of the row's field a, times derivative e of the column's field b.
  Real& at(Index point, Index a, Index d, Index b, Index e) {
    return values[point * width + (e * rows.derivatives + d) * pairs + 3 * a + b];
  }

  SeriesBlock rows, columns;
  bool is_symmetric = false;  ///< or so nearly that half of the entries may stand for the others
  Index width;
  Buffer<Real> values;
};

/// Adds the integrals of a bilinear form over all pairs of harmonics to a matrix. The sums over φ
/// and θ are taken one after the other, which costs p⁵ in place of p⁶.
template <typename Real>
void add_weak_form(const Grid& grid, const FormFactors<Real>& form, Dense<Real>& matrix);

}  // namespace mlarm::space
