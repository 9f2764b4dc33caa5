#include "vesicle/dense_solver.hpp"

#include <algorithm>

#include "support/lanes.hpp"
#include "support/scratch.hpp"
#include "vesicle/small_product.hpp"

// From OpenBLAS. The triangular solve goes by its C name, since only some versions of Eigen declare
// the Fortran one.
extern "C" {
void dgetrf_(const int* rows, const int* columns, double* a, const int* lda, int* pivots,
             int* info);
void cblas_dtrsv(int order, int triangle, int transposed, int diagonal, int n, const double* a,
                 int lda, double* x, int stride);
}

namespace mlarm {
namespace {

using Floats = Lanes<float>;

int whole_vectors(int size) { return (size + Floats::count - 1) / Floats::count * Floats::count; }

/// Gauss–Jordan elimination by columns, in place and without exchanges. Each pass over the matrix
/// applies a panel of several pivots, since the passes wait on memory. The size is a multiple of
/// that.
class Inversion {
 public:
  static constexpr int panel_size = 4;

  Inversion(float* entries, int size)
      : entries_(entries), size_(size), stride_(whole_vectors(size)), factors_(panel_size * size) {}

  /// Returns false if a pivot is not safely positive.
  bool run() {
    for (int first = 0; first < size_; first += panel_size) {
      if (!invert_panel(first)) return false;
      for (int j = 0; j < size_; ++j) {
        const bool in_panel = j >= first && j < first + panel_size;
        const Four row = Four::load(column(j) + first);
        (in_panel ? Four(0) : row).store(&factors_[panel_size * j]);
        (in_panel ? row : Four(0)).store(column(j) + first);
      }
      int i = 0;
      for (; i + Floats::count < stride_; i += 2 * Floats::count) apply_panel<2>(first, i);
      if (i < stride_) apply_panel<1>(first, i);
    }
    return true;
  }

 private:
  using Four = Lanes<float, panel_size>;

  float* column(int j) const { return entries_ + std::ptrdiff_t(j) * stride_; }

  bool invert_panel(int first) const {
    constexpr float least_pivot = 1e-2F;
    for (int k = first; k < first + panel_size; ++k) {
      float* pivot = column(k);
      if (!(pivot[k] > least_pivot)) return false;
      const Floats scale = 1 / std::exchange(pivot[k], 1);
      for (int i = 0; i < stride_; i += Floats::count)
        (Floats::load(pivot + i) * scale).store(pivot + i);
      for (int j = first; j < first + panel_size; ++j) {
        if (j == k) continue;
        float* other = column(j);
        const Floats factor = std::exchange(other[k], 0);
        for (int i = 0; i < stride_; i += Floats::count)
          (Floats::load(other + i) - factor * Floats::load(pivot + i)).store(other + i);
      }
    }
    return true;
  }

  /// Applies it to some vectors' worth of rows, from `row` on.
  template <int Vectors>
  void apply_panel(int first, int row) const {
    std::array<std::array<Floats, panel_size>, Vectors> panel;
    for (int v = 0; v < Vectors; ++v) {
      for (int k = 0; k < panel_size; ++k)
        panel[v][k] = Floats::load(column(first + k) + row + v * Floats::count);
    }
    const float* factor = factors_.data();
    const std::ptrdiff_t stride = stride_;
    for (float *entry = entries_ + row, *end = entry + size_ * stride; entry != end;
         entry += stride, factor += panel_size) {
      const std::array<Floats, panel_size> of_panel{factor[0], factor[1], factor[2], factor[3]};
      for (int v = 0; v < Vectors; ++v) {
        Floats sum = Floats::load(entry + v * Floats::count);
        for (int k = 0; k < panel_size; ++k) sum -= of_panel[k] * panel[v][k];
        sum.store(entry + v * Floats::count);
      }
    }
  }

  float* entries_;
  int size_;
  int stride_;
  Scratch<float> factors_;
};

}  // namespace

bool DenseSolver::factor(const double* columns, Index size) {
  const int rows = size_ = int(size);
  inverse_ = std::vector<float>();
  pivots_.resize(size);
  if (factors_.capacity() > std::size_t(2 * size * size)) factors_ = std::vector<double>();
  factors_.assign(columns, columns + size * size);
  int failure = 0;
  dgetrf_(&rows, &rows, factors_.data(), &rows, pivots_.data(), &failure);
  return failure == 0;
}

bool DenseSolver::factor(const float* columns, Index size) {
  size_ = int(size);
  const int stride = whole_vectors(size_);
  factors_ = std::vector<double>();
  inverse_.assign(stride * size, 0);
  for (Index j = 0; j < size; ++j) std::copy_n(columns + j * size, size, &inverse_[j * stride]);
  return vectorised([&] { return Inversion(inverse_.data(), size_).run(); });
}

void DenseSolver::solve(double* values) const {
  const int size = size_;
  if (factors_.empty()) {
    const Scratch<float> memory(2 * size + Floats::count);
    std::copy_n(values, size, memory.begin());
    multiply_small({inverse_.data(), whole_vectors(size), size}, memory.data(), &memory[size]);
    std::copy_n(&memory[size], size, values);
    return;
  }
  enum { by_columns = 102, plain = 111, upper = 121, lower = 122, any_diagonal = 131, ones = 132 };
  for (int j = 0; j < size; ++j) std::swap(values[j], values[pivots_[j] - 1]);
  cblas_dtrsv(by_columns, lower, plain, ones, size, factors_.data(), size, values, 1);
  cblas_dtrsv(by_columns, upper, plain, any_diagonal, size, factors_.data(), size, values, 1);
}

}  // namespace mlarm
