#include "space/surface/grid.hpp"

#include <map>
#include <mutex>

#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

/// Differentiates the terms of one m in φ, for the derivatives that need it, or with a `sign` of −1
/// does the transpose. The terms lie as [cosine, sine][field][derivative][ring].
void swap_odd_terms(double* terms, Index fields, Index derivatives, double sign) {
  using Line = Eigen::Array<double, band, 1>;
  for (Index d = 0; d < derivatives; ++d) {
    for (Index f = 0; f < fields && is_odd_in_phi(d); ++f) {
      Eigen::Map<Line> cosine(terms + (f * derivatives + d) * band);
      Eigen::Map<Line> sine(cosine.data() + fields * derivatives * band);
      const Line kept = cosine;
      cosine = sign * sine;
      sine = -sign * kept;
    }
  }
}

/// Calls `use(point, first)` for each point of a patch, with the place of its first number there.
template <typename Use>
void for_each_point(const Grid& grid, const Grid::Patch& patch, Index columns, const Use& use) {
  for (Index lane = 0; lane < std::min(band, grid.rings() - patch.first_ring); ++lane) {
    const Index start = (patch.first_ring + lane) * grid.meridians() + patch.first_meridian;
    for (Index j = 0; j < patch.meridians; ++j) use(start + j, j * columns * band + lane);
  }
}

}  // namespace

const Grid& Grid::plain(Index degree) { return of(degree, degree + 1, 2 * degree + 2); }

const Grid& Grid::fine(Index degree) {
  // With 3p/2 rings, products of three series are integrated exactly; the volume is one.
  const Index rings = 3 * degree / 2 + 2;
  return of(degree, round_up(rings, band), round_up(2 * rings, 4));
}

const Grid& Grid::of(Index degree, Index rings, Index meridians) {
  static std::mutex mutex;
  static std::map<std::array<Index, 3>, Grid> built;
  const std::scoped_lock lock(mutex);
  return built.try_emplace({degree, rings, meridians}, degree, rings, meridians).first->second;
}

Grid::Grid(Index degree, Index rings, Index meridians)
    : degree_(degree),
      meridians_(meridians),
      weights_(rings * meridians),
      band_weights_(round_up(rings, band), 0),
      waves_(meridians, 2 * degree + 2) {
  const GaussRule rule(rings);
  theta_ = rule.nodes.array().acos();
  for (Index ring = 0; ring < rings; ++ring) {
    band_weights_[ring] = rule.weights[ring] * 2 * pi / double(meridians);
    weights_.segment(ring * meridians, meridians).setConstant(band_weights_[ring]);
    factors_.push_back(polar_factors(degree, theta_[ring]));
  }
  for (Index j = 0; j < meridians; ++j) {
    for (Index m = 0; m <= degree; ++m) {
      waves_(j, 2 * m) = std::cos(double(m) * label(j).phi);
      waves_(j, 2 * m + 1) = std::sin(double(m) * label(j).phi);
    }
  }
  for (Index first = 0; first < rings; first += band) {
    for (Index m = 0; m <= degree; ++m) tables_.push_back(table_for(first, m));
    patches_.push_back({first, 0, meridians / 2});  // halves, so that two threads share them evenly
    patches_.push_back({first, meridians / 2, meridians - meridians / 2});
  }
}

Grid::Table Grid::table_for(Index first_ring, Index m) const {
  const Index terms = degree_ + 1 - m;
  const Index padded = round_up(terms, band);
  Table table{Buffer<double>(terms * up_to_second * band),
              Buffer<double>(up_to_second * band * padded, 0)};
  for (Index k = 0; k < terms; ++k) {
    for (Index row = 0; row < up_to_second * band; ++row) {
      const Index ring = first_ring + row % band;
      const double factor = factors_[std::min(ring, rings() - 1)](index_of(m + k, m), row / band);
      table.forward[k * up_to_second * band + row] = factor;
      table.backward[row * padded + k] = factor * band_weights_[ring];
    }
  }
  return table;
}

void Grid::synthesise(const Patch& patch, SeriesView series, Index derivatives,
                      Rows<double> values) const {
  const Index degree = std::min<Index>(degree_, std::lround(std::sqrt(series.count)) - 1);
  const Index fields = series.fields;
  const Index width = fields * derivatives * band;
  const Scratch<double> terms(2 * (degree + 1) * width);
  const Scratch<double> own(2 * fields * (degree + 1));  // [l][cosine, sine][field]
  for (Index m = 0; m <= degree; ++m) {
    double* next = own.data();
    for (Index l = m; l <= degree; ++l, next += 2 * fields) {
      for (Index f = 0; f < fields; ++f) {
        next[f] = series.data[index_of(l, m) * fields + f];
        next[fields + f] = series.data[index_of(l, -m) * fields + f];
      }
    }
    multiply<double>({2 * fields, degree + 1 - m, derivatives * band}, {own.data(), 1, 2 * fields},
                     {table(patch, m).forward.data(), up_to_second * band},
                     {&terms[2 * m * width], derivatives * band});
    swap_odd_terms(&terms[2 * m * width], fields, derivatives, 1);
  }
  multiply<double>({patch.meridians, 2 * degree + 2, width},
                   {&waves_(patch.first_meridian, 0), waves_.cols()}, {terms.data(), width},
                   values);
}

Fields Grid::analyse(const Patch& patch, Rows<const double> values, Index fields,
                     Index derivatives) const {
  const Index width = fields * derivatives * band;
  const Scratch<double> terms(2 * (degree_ + 1) * width);
  multiply<double>({2 * degree_ + 2, patch.meridians, width},
                   {&waves_(patch.first_meridian, 0), 1, waves_.cols()}, values,
                   {terms.data(), width});
  Fields series(count_of(degree_), fields);
  const Scratch<double> own(2 * fields * round_up(degree_ + 1, band));  // [cosine, sine][field][l]
  for (Index m = 0; m <= degree_; ++m) {
    const Index padded = round_up(degree_ + 1 - m, band);
    swap_odd_terms(&terms[2 * m * width], fields, derivatives, -1);
    multiply<double>({2 * fields, derivatives * band, padded},
                     {&terms[2 * m * width], derivatives * band},
                     {table(patch, m).backward.data(), padded}, {own.data(), padded});
    for (Index l = m; l <= degree_; ++l) {
      for (Index f = 0; f < fields; ++f) {
        series(index_of(l, -m), f) = own[(fields + f) * padded + l - m];
        series(index_of(l, m), f) = own[f * padded + l - m];
      }
    }
  }
  return series;
}

Fields Grid::values(SeriesView series, Index derivatives) const {
  const Index fields = series.fields;
  Fields result(size(), fields * derivatives);
  parallel_for(patches_.size(), [&](Index k) {
    const Scratch<double> own(patches_[k].meridians * result.cols() * band);
    synthesise(patches_[k], series, derivatives, {own.data(), result.cols() * band});
    for_each_point(*this, patches_[k], result.cols(), [&](Index point, Index first) {
      for (Index f = 0; f < fields; ++f) {
        for (Index d = 0; d < derivatives; ++d)
          result(point, d * fields + f) = own[first + (f * derivatives + d) * band];
      }
    });
  });
  return result;
}

Fields Grid::project(const Eigen::Ref<const Fields>& values) const {
  const Index fields = values.cols();
  std::vector<Fields> shares = parallel_map(patches_.size(), [&](Index k) {
    const Scratch<double> own(patches_[k].meridians * fields * band);
    std::ranges::fill(own, 0);
    for_each_point(*this, patches_[k], fields, [&](Index point, Index first) {
      for (Index f = 0; f < fields; ++f) own[first + f * band] = values(point, f);
    });
    return analyse(patches_[k], {own.data(), fields * band}, fields, 1);
  });
  for (std::size_t k = 1; k < shares.size(); ++k) shares[0] += shares[k];
  return std::move(shares[0]);
}

}  // namespace mlarm::space
