#pragma once

// Internal: this header may change in any release.

#include "geometry/curve.hpp"

namespace mlarm {

/// A matrix of at least eight rows, column by column.
struct SmallMatrix {
  const float* entries;
  Index rows;
  Index columns;
};

/// For the sizes of a block, at which BLAS spends as long on the call as on the work.
void multiply_small(const SmallMatrix& matrix, const float* given, float* product);

}  // namespace mlarm
