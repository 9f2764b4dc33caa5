#include "space/algebra/multiply.hpp"

namespace mlarm::space {
namespace {

/// The part of a product that the registers hold: so many rows, of so many vectors each.
template <typename V, int Height, int Width, typename Real>
void multiply_tile(Index depth, Factors<Real> a, Rows<const Real> b, Rows<Real> c, Into into) {
  typename V::Raw sums[Height][Width] = {};
  for (Index k = 0; k < depth; ++k, a.data += a.column_stride, b.data += b.stride) {
    typename V::Raw terms[Width];
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) terms[j] = V::load(b.data + j * V::count).raw;
#pragma GCC unroll 8
    for (int i = 0; i < Height; ++i) {
      const Real factor = a.data[i * a.row_stride];
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) sums[i][j] += factor * terms[j];
    }
  }
  const auto put = [&](const auto& combined) {
#pragma GCC unroll 8
    for (int i = 0; i < Height; ++i) {
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) {
        Real* place = c.data + i * c.stride + j * V::count;
        combined(place, V::of(sums[i][j])).store(place);
      }
    }
  };
  if (into == Into::set) return put([](const Real* /*place*/, const V& sum) { return sum; });
  const V sign = into == Into::add ? 1 : -1;
  put([&](const Real* place, const V& sum) { return V::load(place) + sign * sum; });
}

template <typename V, int Height, int Width, typename Real>
void multiply_strip(Index rows, Index depth, Factors<Real> a, Rows<const Real> b, Rows<Real> c,
                    Into into) {
  for (; rows >= Height; rows -= Height) {
    multiply_tile<V, Height, Width>(depth, a, b, c, into);
    a.data += Height * a.row_stride;
    c.data += Height * c.stride;
  }
  if constexpr (Height > 1) {
    if (rows > 0) multiply_strip<V, Height - 1, Width>(rows, depth, a, b, c, into);
  }
}

}  // namespace

template <typename Real>
void multiply(ProductSize size, Factors<Real> a, Rows<const Real> b, Rows<Real> c, Into into) {
  widest([&](auto bytes) {
    using V = Wide<Real, bytes>;
    constexpr int height = bytes == 64 ? 8 : 4;  // the sums then take three registers in four
    for (Index j = 0; j < size.width; j += 3 * V::count) {
      const Rows<const Real> from{b.data + j, b.stride};
      const Rows<Real> to{c.data + j, c.stride};
      const Index left = (size.width - j) / V::count;
      if (left >= 3) multiply_strip<V, height, 3>(size.rows, size.depth, a, from, to, into);
      if (left == 2) multiply_strip<V, height, 2>(size.rows, size.depth, a, from, to, into);
      if (left == 1) multiply_strip<V, height, 1>(size.rows, size.depth, a, from, to, into);
    }
  });
}

template void multiply(ProductSize, Factors<float>, Rows<const float>, Rows<float>, Into);
template void multiply(ProductSize, Factors<double>, Rows<const double>, Rows<double>, Into);

}  // namespace mlarm::space
