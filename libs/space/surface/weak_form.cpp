#include "space/surface/weak_form.hpp"

#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

/// A product of two waves, as a sum of two. Wave 2k is cos kφ, and wave 2k + 1 is sin kφ.
struct WaveProduct {
  /// Each of the two is first differentiated, if it `is_odd`, and divided by |m|.
  WaveProduct(Index m, bool is_odd, Index other, bool other_is_odd) {
    const double half = (is_odd && m > 0) != (other_is_odd && other > 0) ? -0.5 : 0.5;
    const bool is_sine = (m < 0) != is_odd;
    const bool other_is_sine = (other < 0) != other_is_odd;
    const Index apart = std::abs(m) - std::abs(other);
    const Index mixed = is_sine != other_is_sine ? 1 : 0;
    waves = {2 * (std::abs(m) + std::abs(other)) + mixed, 2 * std::abs(apart) + mixed};
    factors = {is_sine && other_is_sine ? -half : half,
               mixed != 0 && (apart < 0) == is_sine ? -half : half};
  }

  std::array<Index, 2> waves{};
  std::array<double, 2> factors{};
};

template <typename Real>
class Assembly {
 public:
  Assembly(const Grid& grid, const FormFactors<Real>& form)
      : form_(form),
        rings_(grid.rings()),
        waves_(4 * grid.degree() + 2),
        spectra_(waves_ * rings_ * form.width),
        of_rows_(polar_tables(grid, form.rows)),
        of_columns_(polar_tables(grid, form.columns)) {
    Eigen::MatrixX<Real> waves(grid.meridians(), waves_);
    for (Index j = 0; j < grid.meridians(); ++j) {
      const std::complex<double> step = std::polar(1.0, grid.label(j).phi);
      std::complex<double> wave = 1;
      for (Index k = 0; k < waves_; k += 2, wave *= step)
        waves.row(j).template segment<2>(k) << Real(wave.real()), Real(wave.imag());
    }
    parallel_for(rings_, [&](Index ring) {
      const Eigen::MatrixX<Real> weighted = waves * Real(grid.weights()[ring * grid.meridians()]);
      multiply<Real>({waves_, grid.meridians(), form.width}, {weighted.data(), grid.meridians()},
                     {&form.values[ring * grid.meridians() * form.width], form.width},
                     {&spectra_[ring * form.width], rings_ * form.width});
    });
  }

  /// Adds the entries between the harmonics of these two signed orders.
  void add(Index m, Index other, Dense<Real>& matrix) const {
    const Table& rows = of_rows_[std::abs(m)];
    const Table& columns = of_columns_[std::abs(other)];
    const Index derivatives = form_.columns.derivatives;
    const Index width = form_.rows.derivatives * pairs;
    const Scratch<Real> summed(rings_ * form_.width);  // over φ
    sum_over_meridians(m, other, summed.data());
    const Scratch<Real> half(columns.rows() * rings_ * width);
    for (Index ring = 0; ring < rings_; ++ring) {
      multiply<Real>({columns.rows(), derivatives, width},
                     {&columns(0, ring * derivatives), columns.cols()},
                     {&summed[ring * form_.width], width}, {&half[ring * width], rings_ * width});
    }
    const Scratch<Real> entries(rows.rows() * pairs);
    for (Index k = 0; k < columns.rows(); ++k) {
      multiply<Real>({rows.rows(), rows.cols(), pairs}, {rows.data(), rows.cols()},
                     {&half[k * rings_ * width], pairs}, {entries.data(), pairs});
      const Index column = form_.columns.fields * index_of(std::abs(other) + k, other);
      for (Index i = 0; i < rows.rows(); ++i) {
        const Index row = form_.rows.fields * index_of(std::abs(m) + i, m);
        add_block(row, column, &entries[i * pairs], 3, 1, matrix);
        if (form_.is_symmetric && m != other)
          add_block(column, row, &entries[i * pairs], 1, 3, matrix);
      }
    }
  }

 private:
  static constexpr Index pairs = FormFactors<Real>::pairs;
  /// For one m: [l − m][ring][derivative].
  using Table = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  void add_block(Index row, Index column, const Real* entries, Index down, Index across,
                 Dense<Real>& matrix) const {
    for (Index a = 0; a < form_.rows.fields; ++a) {
      Real* place = &matrix(form_.rows.first + row + a, form_.columns.first + column);
      for (Index b = 0; b < form_.columns.fields; ++b) place[b] += entries[a * down + b * across];
    }
  }

  static std::vector<Table> polar_tables(const Grid& grid, SeriesBlock block) {
    std::vector<Table> tables;
    for (Index m = 0; m <= block.degree; ++m) {
      Table& table = tables.emplace_back(block.degree + 1 - m, grid.rings() * block.derivatives);
      for (Index l = m; l <= block.degree; ++l) {
        for (Index k = 0; k < table.cols(); ++k) {
          const double factor =
              grid.factors(k / block.derivatives)(index_of(l, m), k % block.derivatives);
          table(l - m, k) = Real(std::abs(factor) > 1e-10 ? factor : 0);  // subnormals are slow
        }
      }
    }
    return tables;
  }

  void sum_over_meridians(Index m, Index other, Real* summed) const {
    const Index size = rings_ * form_.width;
    widest([&](auto bytes) {
      using V = Wide<Real, bytes>;
      for (Index k = 0; k < form_.width / pairs; ++k) {
        const WaveProduct product(m, is_odd_in_phi(k % form_.rows.derivatives), other,
                                  is_odd_in_phi(k / form_.rows.derivatives));
        const Real* first = &spectra_[product.waves[0] * size];
        const Real* second = &spectra_[product.waves[1] * size];
        const V a = Real(product.factors[0]);
        const V b = Real(product.factors[1]);
        for (Index start = k * pairs; start < size; start += form_.width) {
          for (Index i = start; i < start + pairs; i += V::count)
            (a * V::load(first + i) + b * V::load(second + i)).store(summed + i);
        }
      }
    });
  }

  const FormFactors<Real>& form_;
  Index rings_;
  Index waves_;
  Buffer<Real> spectra_;  ///< [wave][ring][as the factors of a point]
  std::vector<Table> of_rows_, of_columns_;
};

}  // namespace

template <typename Real>
void add_weak_form(const Grid& grid, const FormFactors<Real>& form, Dense<Real>& matrix) {
  const Assembly<Real> assembly(grid, form);
  parallel_for(2 * form.rows.degree + 1, [&](Index k) {
    const Index m = k - form.rows.degree;
    for (Index other = -form.columns.degree; other <= form.columns.degree; ++other) {
      // Of two mirrored pairs, each row takes every other one, so that all rows have equal work.
      const bool is_mirrored =
          form.is_symmetric && m != other && ((m + other) % 2 == 0) == (m < other);
      if (!is_mirrored) assembly.add(m, other, matrix);
    }
  });
}

template void add_weak_form(const Grid&, const FormFactors<float>&, Dense<float>&);
template void add_weak_form(const Grid&, const FormFactors<double>&, Dense<double>&);

}  // namespace mlarm::space
