#include "vesicle/small_product.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace mlarm {
namespace {

/// Takes the rows from `first` on, at most so many vectors of them at a time. The last vector
/// overlaps the one before it, so that none passes the end of a column.
template <int Vectors>
void multiply_rows(const SmallMatrix& matrix, Index first, const float* given, float* product) {
  using Vector = Lanes<float>;
  constexpr Index lanes = Vector::count;
  for (; first + (Vectors - 1) * lanes < matrix.rows; first += Vectors * lanes) {
    const Index last = std::min(first + (Vectors - 1) * lanes, matrix.rows - lanes);
    const auto row_of = [&](int v) { return v + 1 < Vectors ? first + v * lanes : last; };
    std::array<Vector, Vectors> sums;
    sums.fill(0);
    const float* column = matrix.entries;
    for (Index j = 0; j < matrix.columns; ++j, column += matrix.rows) {
      const Vector factor = given[j];
      for (int v = 0; v < Vectors; ++v) sums[v] += Vector::load(column + row_of(v)) * factor;
    }
    for (int v = 0; v < Vectors; ++v) sums[v].store(product + row_of(v));
  }
  if constexpr (Vectors > 1) multiply_rows<Vectors - 1>(matrix, first, given, product);
}

}  // namespace

void multiply_small(const SmallMatrix& matrix, const float* given, float* product) {
  vectorised([&] { multiply_rows<12>(matrix, 0, given, product); });
}

}  // namespace mlarm
