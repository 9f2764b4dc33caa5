#include "space/algebra/dense.hpp"

#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

constexpr Index tile = Dense<float>::tile;

/// Gauss and Jordan's elimination, with the greatest pivot of each column.
template <typename Real>
void invert_tile(Real* corner, Index stride) {
  alignas(line_bytes) std::array<std::array<double, tile>, tile> a;
  for (Index i = 0; i < tile; ++i) std::copy_n(corner + i * stride, tile, a[i].begin());
  std::array<Index, tile> swapped{};
  widest([&](auto /*bytes*/) {
    for (Index k = 0; k < tile; ++k) {
      Index best = k;
      for (Index i = k + 1; i < tile; ++i)
        best = std::abs(a[i][k]) > std::abs(a[best][k]) ? i : best;
      std::swap(a[k], a[swapped[k] = best]);
      const double inverse = 1 / std::exchange(a[k][k], 1);
      for (double& entry : a[k]) entry *= inverse;
      const std::array<double, tile> pivot_row = a[k];
      for (Index i = 0; i < tile; ++i) {
        if (i == k) continue;
        const double factor = a[i][k];
        for (Index j = 0; j < tile; ++j) a[i][j] -= factor * pivot_row[j];
        a[i][k] = -factor * inverse;
      }
    }
  });
  for (Index i = 0; i < tile; ++i) {
    for (Index k = tile - 1; k >= 0; --k) std::swap(a[i][k], a[i][swapped[k]]);
    std::ranges::copy(a[i], corner + i * stride);
  }
}

/// The products of a tile's height of rows with x.
template <typename Real>
std::array<Real, tile> row_products(Rows<const Real> rows, const Real* x, Index width) {
  std::array<Real, tile> products{};
  widest([&](auto bytes) {
    using V = Wide<Real, bytes>;
    constexpr Index height = 8;
    for (Index first = 0; first < tile; first += height) {
      std::array<V, height> sums;
      sums.fill(0);
      for (Index j = 0; j < width; j += V::count) {
#pragma GCC unroll 8
        for (Index i = 0; i < height; ++i)
          sums[i] += V::load(rows.data + (first + i) * rows.stride + j) * V::load(x + j);
      }
      for (Index i = 0; i < height; ++i) products[first + i] = sums[i].sum();
    }
  });
  return products;
}

}  // namespace

template <typename Real>
Dense<Real>::Dense(Index rows, Index columns)
    : rows_(rows),
      columns_(columns),
      // With an odd number of lines in a row, a column is spread over the whole cache.
      stride_((round_up(columns, tile) / per_line<Real> | 1) * per_line<Real>),
      values_(round_up(rows, tile) * stride_) {
  parallel_blocks(values_.size(), tile * stride_,
                  [&](Index first, Index size) { std::fill_n(&values_[first], size, 0); });
}

template <typename Real>
void subtract_product(const Dense<Real>& a, const Dense<Real>& b, Dense<Real>& c) {
  constexpr Index height = 2 * tile;
  constexpr Index depth = 2 * tile;  // a strip of b then stays in the first cache
  parallel_blocks(a.rows(), height, [&](Index row, Index rows) {
    for (Index k = 0; k < a.columns(); k += depth) {
      multiply<Real>({rows, std::min(depth, a.columns() - k), round_up(b.columns(), tile)},
                     {&a(row, k), a.stride()}, {&b(k, 0), b.stride()}, {&c(row, 0), c.stride()},
                     Into::subtract);
    }
  });
}

template <typename Real>
TiledLu<Real>::TiledLu(Dense<Real> matrix) : factors_(std::move(matrix)) {
  const Index size = round_up(factors_.rows(), tile);
  for (Index i = factors_.rows(); i < size; ++i) factors_(i, i) = 1;
  invert_tile(&factors_(0, 0), factors_.stride());
  for (Index first = 0; first + tile < size; first += tile) eliminate(first, size);
}

template <typename Real>
void TiledLu<Real>::eliminate(Index first, Index size) {
  Dense<Real>& a = factors_;
  const Index stride = a.stride();
  const Index next = first + tile;
  const Index rest = size - next;
  Buffer<Real> row(tile * rest);
  parallel_blocks(rest, 4 * tile, [&](Index j, Index width) {
    for (Index i = 0; i < tile; ++i)
      std::copy_n(&a(first + i, next + j), width, &row[i * rest + j]);
    multiply<Real>({tile, tile, width}, {&a(first, first), stride}, {&row[j], rest},
                   {&a(first, next + j), stride});
  });
  parallel_blocks(rest, tile, [&](Index i, Index height) {
    multiply<Real>({height, tile, rest}, {&a(next + i, first), stride}, {&a(first, next), stride},
                   {&a(next + i, next), stride}, Into::subtract);
    if (i == 0) invert_tile(&a(next, next), stride);  // while the other threads go on
  });
}

template <typename Real>
Eigen::VectorXd TiledLu<Real>::solve(const Eigen::VectorXd& right_side) const {
  const Dense<Real>& a = factors_;
  const Index size = round_up(a.rows(), tile);
  const double scale = right_side.cwiseAbs().maxCoeff();  // single precision has a narrow range
  if (scale == 0) return right_side;
  Buffer<Real> x(size, 0);
  for (Index i = 0; i < a.rows(); ++i) x[i] = Real(right_side[i] / scale);
  const auto subtract = [&](Index row, Index column, Index width) {
    if (width == 0) return;
    const auto known = row_products<Real>({&a(row, column), a.stride()}, &x[column], width);
    for (Index i = 0; i < tile; ++i) x[row + i] -= known[i];
  };
  // The threads share a band of rows for as far as it lies beside the diagonal's square.
  constexpr Index height = 4 * tile;
  const auto subtract_band = [&](Index first, Index end, Index column, Index width) {
    if (width > 0)
      parallel_for((end - first) / tile,
                   [&](Index k) { subtract(first + k * tile, column, width); });
  };
  for (Index first = 0; first < size; first += height) {
    const Index end = std::min(first + height, size);
    subtract_band(first, end, 0, first);
    for (Index row = first; row < end; row += tile) {
      subtract(row, first, row - first);
      std::ranges::copy(row_products<Real>({&a(row, row), a.stride()}, &x[row], tile), &x[row]);
    }
  }
  for (Index end = size; end > 0; end -= height) {
    const Index first = std::max<Index>(0, end - height);
    subtract_band(first, end, end, size - end);
    for (Index row = end - 2 * tile; row >= first; row -= tile)
      subtract(row, row + tile, end - row - tile);
  }
  return scale * Eigen::VectorX<Real>::Map(x.data(), a.rows()).template cast<double>();
}

template class Dense<float>;
template class Dense<double>;
template class TiledLu<float>;
template class TiledLu<double>;
template void subtract_product(const Dense<float>&, const Dense<float>&, Dense<float>&);
template void subtract_product(const Dense<double>&, const Dense<double>&, Dense<double>&);

}  // namespace mlarm::space
