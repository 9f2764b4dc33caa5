#pragma once

// Internal: this header may change in any release.

#include "space/algebra/wide.hpp"

namespace mlarm::space {

/// Rows of whole cache lines, `stride` numbers apart.
template <typename Real>
struct Rows {
  Real* data = nullptr;
  Index stride = 0;
};

/// A matrix of single numbers, with any strides.
template <typename Real>
struct Factors {
  const Real* data = nullptr;
  Index row_stride = 0;
  Index column_stride = 1;
};

struct ProductSize {
  Index rows = 0;
  Index depth = 0;
  Index width = 0;  ///< a multiple of `per_line`
};

enum class Into { set, add, subtract };

/// The product of a (rows × depth) and b (depth × width), into c.
///
/// Nearly all the work on surfaces is in products of this kind, most of them with a depth of about
/// ten. BLAS would spend longer on packing them than on the arithmetic.
template <typename Real>
void multiply(ProductSize size, Factors<Real> a, Rows<const Real> b, Rows<Real> c,
              Into into = Into::set);

}  // namespace mlarm::space
