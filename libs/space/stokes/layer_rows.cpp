#include "space/stokes/layer_rows.hpp"

#include "space/algebra/triple.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

constexpr std::array<std::array<Index, 3>, 3> entry_of{{{0, 3, 4}, {3, 1, 5}, {4, 5, 2}}};

template <typename Values>
using NumberOf = typename std::remove_cvref_t<Values>::value_type;

template <typename V, typename Real>
void add_tensor_times(const Real* tensor, const Real* vector, Triple<V>& sum) {
  const auto row = [&](Index a) {
    const auto entry = [&](Index b) { return V::load(tensor + entry_of[a][b] * per_line<Real>); };
    return entry(0) * vector[0] + entry(1) * vector[1] + entry(2) * vector[2];
  };
  sum += {row(0), row(1), row(2)};
}

/// The same for a tensor of three whole columns, or for only the first of them.
template <int Columns, typename V, typename Real>
void add_columns_times(const Real* columns, const Real* vector, Triple<V>& sum) {
  for (Index b = 0; b < Columns; ++b)
    sum += V(vector[b]) * Triple<V>::load(columns + 3 * b * per_line<Real>, per_line<Real>);
}

/// Takes values at the points of a plain grid, in rows of `width`, to the coefficients of each m,
/// and gives those to `use(m, coefficients)`, in rows from l = |m| on.
template <typename Real, typename Use>
void project_rows(const Grid& grid, const Real* values, Index width, const Use& use) {
  const Index degree = grid.degree();
  const Index waves = 2 * degree + 1;
  const Index meridians = grid.meridians();
  const Index rings = grid.rings();
  Eigen::MatrixX<Real> factors(meridians, waves);
  for (Index j = 0; j < meridians; ++j) {
    const std::complex<double> step = std::polar(1.0, grid.label(j).phi);
    std::complex<double> wave = 1;
    for (Index m = 0; m <= degree; ++m, wave *= step) {
      factors(j, degree - m) = Real(wave.imag());
      factors(j, degree + m) = Real(wave.real());
    }
  }
  const Scratch<Real> terms(waves * rings * width);
  for (Index ring = 0; ring < rings; ++ring) {
    multiply<Real>({waves, meridians, width}, {factors.data(), meridians},
                   {values + ring * meridians * width, width},
                   {&terms[ring * width], rings * width});
  }
  const Scratch<Real> series(rings * width);
  for (Index m = -degree; m <= degree; ++m) {
    const Index lowest = std::abs(m);
    for (Index ring = 0; ring < rings; ++ring) {
      for (Index l = lowest; l <= degree; ++l) {
        factors(ring, l - lowest) =
            Real(grid.weights()[ring * meridians] * grid.factors(ring)(index_of(l, lowest), value));
      }
    }
    multiply<Real>({degree + 1 - lowest, rings, width}, {factors.data(), meridians},
                   {&terms[(degree + m) * rings * width], width}, {series.data(), width});
    use(m, series.data());
  }
}

}  // namespace

LayerRows::LayerRows(const Series& shape, const std::vector<PolarTarget>& targets,
                     const std::vector<PolarRule>& rules, SecondKernel second, Precision precision)
    : degree_(degree_of(shape)),
      entries_(entries_with(second)),
      is_image_(second >= SecondKernel::image),
      solid_angles_(targets.size()) {
  const auto rule_of = [&](Index k) { return rules[rules.size() == 1 ? 0 : k]; };
  const auto build = [&]<typename Real>(Buffer<Real>& rows) {
    for (Index k = 0; k < std::ssize(targets); ++k) {
      if (k == 0 || batches_.back().count == per_line<Real> || rule_of(k) != rule_of(k - 1))
        batches_.push_back({k, 0});
      ++batches_.back().count;
    }
    const Index size = count_of(degree_) * entries_ * per_line<Real>;
    rows.resize(batches_.size() * size);
    parallel_for(batches_.size(), [&](Index b) {
      const auto [first, count] = batches_[b];
      integrate_about_poles(shape, std::span(targets).subspan(first, count), rule_of(first), second,
                            &rows[b * size], &solid_angles_[first]);
    });
  };
  if (precision == Precision::float64) rows_.emplace<Buffer<double>>();
  std::visit(build, rows_);
}

LayerRows LayerRows::on_surface(const Series& shape, Index order, SecondKernel second,
                                Precision precision) {
  const Grid& grid = Grid::plain(degree_of(shape));
  const Points points = grid.values(shape);
  std::vector<PolarTarget> targets;
  for (Index k = 0; k < grid.size(); ++k) targets.push_back({points.row(k), grid.label(k)});
  return {shape, targets, {PolarRule::on_surface(order)}, second, precision};
}

Points LayerRows::velocity(const Layer& layer) const {
  Points result(solid_angles_.size(), 3);
  const Index count = count_of(degree_);
  const bool has_dipoles = layer.dipoles.size() > 0;
  const bool has_outflow = layer.outflow.size() > 0;
  const Series first = has_outflow ? Series(-layer.outflow.replicate<1, 3>()) : layer.force;
  // Single precision has a narrow range.
  const double scale = std::max(
      {first.cwiseAbs().maxCoeff(), 1e-300, has_dipoles ? layer.dipoles.cwiseAbs().maxCoeff() : 0});
  const auto apply = [&]<typename Real>(const Buffer<Real>& rows) {
    constexpr Index lanes = per_line<Real>;
    using Terms = Eigen::Matrix<Real, Eigen::Dynamic, 3, Eigen::RowMajor>;
    const auto scaled = [&](const Series& series) -> Terms {
      return (series / scale).unaryExpr([](double x) { return Real(std::abs(x) > 1e-20 ? x : 0); });
    };
    const Terms force = scaled(first);
    const Terms dipoles = scaled(layer.dipoles);
    parallel_for(batches_.size(), [&](Index b) {
      widest([&](auto bytes) {
        using V = Wide<Real, bytes>;
        for (Index lane = 0; lane < batches_[b].count; lane += V::count) {
          Triple<V> sum{0, 0, 0};
          const Real* row = &rows[b * count * entries_ * lanes + lane];
          for (Index k = 0; k < count; ++k, row += entries_ * lanes) {
            if (has_outflow) {
              add_columns_times<1>(row + tensor_entries * lanes, &force(k, 0), sum);
            } else if (is_image_) {
              add_columns_times<3>(row, &force(k, 0), sum);
              if (has_dipoles)
                add_columns_times<3>(row + image_entries * lanes, &dipoles(k, 0), sum);
            } else {
              add_tensor_times(row, &force(k, 0), sum);
              if (has_dipoles) add_tensor_times(row + tensor_entries * lanes, &dipoles(k, 0), sum);
            }
          }
          for (int k = 0; k < std::min<Index>(V::count, batches_[b].count - lane); ++k)
            result.row(batches_[b].first + lane + k) = scale * Vector(sum.x[k], sum.y[k], sum.z[k]);
        }
      });
    });
  };
  std::visit(apply, rows_);
  return result;
}

template <typename Real>
void LayerRows::add_galerkin(Index entry, double factor, Dense<Real>& matrix) const {
  const Grid& grid = Grid::plain(degree_);
  const Index count = count_of(degree_);
  constexpr Index columns = per_line<Real>;  // harmonics that are projected together
  constexpr Index width = columns * tensor_entries;
  const auto gather = [&](const auto& rows, Index first, Index size, Real* values) {
    constexpr Index lanes = per_line<NumberOf<decltype(rows)>>;
    for (Index b = 0; b < std::ssize(batches_); ++b) {
      // A plain copy first, so that the loads from memory overlap.
      using Lines = Eigen::Matrix<NumberOf<decltype(rows)>, lanes, tensor_entries>;
      Eigen::Matrix<Real, lanes, width> own;
      for (Index k = 0; k < size; ++k) {
        own.template middleCols<tensor_entries>(k * tensor_entries) =
            Lines::Map(&rows[((b * count + first + k) * entries_ + entry) * lanes])
                .template cast<Real>();
      }
      own.rightCols(width - size * tensor_entries).setZero();
      widest([&](auto /*bytes*/) {
        for (Index lane = 0; lane < batches_[b].count; ++lane) {
          Real* row = values + (batches_[b].first + lane) * width;
          for (Index k = 0; k < width; ++k) row[k] = own.data()[k * lanes + lane];
        }
      });
    }
  };
  parallel_blocks(count, columns, [&](Index first, Index size) {
    const Scratch<Real> values(grid.size() * width);
    std::visit([&](const auto& rows) { gather(rows, first, size, values.data()); }, rows_);
    project_rows(grid, values.data(), width, [&](Index m, const Real* series) {
      for (Index l = std::abs(m); l <= degree_; ++l, series += width) {
        for (Index a = 0; a < 3; ++a) {
          Real* row = &matrix(3 * index_of(l, m) + a, 3 * first);
          for (Index k = 0; k < size; ++k) {
            for (Index b = 0; b < 3; ++b)
              row[3 * k + b] += Real(factor) * series[k * tensor_entries + entry_of[a][b]];
          }
        }
      }
    });
  });
}

template void LayerRows::add_galerkin(Index, double, Dense<float>&) const;
template void LayerRows::add_galerkin(Index, double, Dense<double>&) const;

}  // namespace mlarm::space
