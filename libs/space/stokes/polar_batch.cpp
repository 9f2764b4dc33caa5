#include "space/stokes/polar_batch.hpp"

#include "space/algebra/multiply.hpp"
#include "space/stokes/kernels.hpp"
#include "space/surface/rotation.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

/// Takes the sums of the four classes of waves to the four points that share them, or back.
template <typename T>
std::array<T, 4> butterfly(const std::array<T, 4>& a) {
  const T first = a[0] + a[1];
  const T second = a[0] - a[1];
  const T third = a[2] + a[3];
  const T fourth = a[2] - a[3];
  return {first + third, second + fourth, first - third, second - fourth};
}

template <typename Real>
class PolarBatch {
 public:
  PolarBatch(const Series& shape, std::span<const PolarTarget> targets, PolarRule rule,
             SecondKernel second)
      : shape_(shape),
        degree_(degree_of(shape)),
        waves_(2 * degree_ + 1),
        tables_(PolarTables<Real>::of(degree_, rule)),
        second_(second),
        width_(entries_with(second) * lanes),
        turns_(4 * (degree_ + 1) * lanes),
        pair_(2 * waves_ * width_),
        square_((degree_ + 1) * waves_ * width_),
        ring_terms_(waves_ * tables_.rings * 6 * lanes),
        points_(4 * tables_.quarter * 9 * lanes),
        kernels_(4 * tables_.quarter * width_),
        ring_sums_(waves_ * tables_.rings * width_) {
    for (Index lane = 0; lane < lanes; ++lane) {
      const PolarTarget& target = targets[std::min<Index>(lane, std::ssize(targets) - 1)];
      for (Index a = 0; a < 3; ++a) targets_[a * lanes + lane] = Real(target.position[a]);
      heights_[lane] = Real(target.height);
      set_turns(about_z, lane, target.pole.phi);
      set_turns(about_y, lane, -target.pole.theta);
    }
  }

  void integrate(Real* rows, std::span<double> solid_angles) {
    rotate_to_poles();
    for (Index m = -degree_; m <= degree_; ++m) {
      const auto& table = tables_.legendre[std::abs(m)];
      multiply<Real>({table.rows(), table.cols(), 3 * lanes}, {table.data(), table.cols()},
                     {in_square(std::abs(m), m, 3 * lanes), waves_ * 3 * lanes},
                     {in_rings(ring_terms_, m, 0, 6 * lanes), 3 * lanes});
    }
    for (Index ring = 0; ring < tables_.rings; ++ring) integrate_ring(ring);
    for (Index m = -degree_; m <= degree_; ++m) {
      const auto& table = tables_.legendre[std::abs(m)];
      multiply<Real>({table.cols(), tables_.rings, width_}, {table.data(), 1, 2 * table.cols()},
                     {in_rings(ring_sums_, m, 0, width_), width_},
                     {in_square(std::abs(m), m, width_), waves_ * width_});
    }
    if (second_ == SecondKernel::double_layer || second_ == SecondKernel::image_of_both)
      subtract_value_at_pole();
    rotate_back(rows);
    for (std::size_t k = 0; k < solid_angles.size(); ++k) solid_angles[k] = solid_angles_[k];
  }

 private:
  static constexpr Index lanes = per_line<Real>;
  enum Turn { about_z, about_y };

  Real* in_square(Index l, Index m, Index width) const {
    return &square_[(l * waves_ + degree_ + m) * width];
  }
  Real* in_rings(const Scratch<Real>& terms, Index m, Index ring, Index width) const {
    return &terms[((degree_ + m) * tables_.rings + ring) * width];
  }
  Real* cosines(Turn turn, Index m) const { return &turns_[(4 * m + 2 * turn) * lanes]; }

  void set_turns(Turn turn, Index lane, double angle) {
    const std::complex<double> step = std::polar(1.0, angle);
    std::complex<double> wave = 1;
    for (Index m = 0; m <= degree_; ++m, wave *= step) {
      cosines(turn, m)[lane] = Real(wave.real());
      cosines(turn, m)[lanes + lane] = Real(wave.imag());
    }
  }

  /// Rotates the terms of degree l about z, or with a `sign` of −1 back.
  void rotate(Turn turn, Real sign, Index l, Index width, Real* terms) const {
    widest([&](auto bytes) {
      using V = Wide<Real, bytes>;
      for (Index m = 1; m <= l; ++m) {
        Real* of_cosine = terms + (l + m) * width;
        Real* of_sine = terms + (l - m) * width;
        for (Index lane = 0; lane < lanes; lane += V::count) {
          const V c = V::load(cosines(turn, m) + lane);
          const V s = sign * V::load(cosines(turn, m) + lanes + lane);
          for (Index k = lane; k < width; k += lanes) {
            const V a = V::load(of_cosine + k);
            const V b = V::load(of_sine + k);
            (c * a + s * b).store(of_cosine + k);
            (c * b - s * a).store(of_sine + k);
          }
        }
      }
    });
  }

  void rotate_to_poles() {
    constexpr Index width = 3 * lanes;
    Real* first = pair_.data();
    Real* second = first + waves_ * width;
    for (Index l = 0; l <= degree_; ++l) {
      widest([&](auto /*bytes*/) {
        for (Index k = 0; k < 3 * (2 * l + 1); ++k)
          std::fill_n(first + k * lanes, lanes, Real(shape_.data()[3 * l * l + k]));
      });
      rotate(about_z, 1, l, width, first);
      exchange_axes(l, width, first, second);
      rotate(about_y, 1, l, width, second);
      exchange_axes(l, width, second, in_square(l, -l, width));
    }
  }

  void rotate_back(Real* rows) {
    for (Index l = 0; l <= degree_; ++l) {
      exchange_axes(l, width_, in_square(l, -l, width_), pair_.data());
      rotate(about_y, -1, l, width_, pair_.data());
      exchange_axes(l, width_, pair_.data(), rows + l * l * width_);
      rotate(about_z, -1, l, width_, rows + l * l * width_);
    }
  }

  /// Y(l, 0) is √(2l + 1) times Y(0, 0) at the pole, and the other harmonics vanish there.
  void subtract_value_at_pole() {
    for (Index l = degree_; l >= 0; --l) {
      const auto ratio = Real(std::sqrt(2 * l + 1));
      for (Index k = width_ / 2; k < width_; ++k)
        in_square(l, 0, width_)[k] -= ratio * in_square(0, 0, width_)[k];
    }
  }

  void integrate_ring(Index ring) {
    const Index quarter = tables_.quarter;
    const Index step = 2 * tables_.rings;  // from one m of a class to the next
    for (Index c = 0; c < 4; ++c) {
      const auto& [first, values, slopes] = tables_.classes[c];
      const Rows<const Real> terms{in_rings(ring_terms_, first, ring, 6 * lanes), step * 6 * lanes};
      multiply<Real>({quarter, values.cols(), 6 * lanes}, {values.data(), values.cols()}, terms,
                     {&points_[c * 9 * lanes], 36 * lanes});
      // The slope of a cosine has the symmetry of a sine.
      multiply<Real>({quarter, slopes.cols(), 3 * lanes}, {slopes.data(), slopes.cols()}, terms,
                     {&points_[((c ^ 2) * 9 + 6) * lanes], 36 * lanes});
    }
    using enum SecondKernel;
    if (second_ == none) find_kernels<none>(ring);
    if (second_ == double_layer) find_kernels<double_layer>(ring);
    if (second_ == gradient) find_kernels<gradient>(ring);
    if (second_ >= image) find_images(ring);
    for (Index c = 0; c < 4; ++c) {
      const auto& [first, values, slopes] = tables_.classes[c];
      multiply<Real>({values.cols(), quarter, width_}, {values.data(), 1, values.cols()},
                     {&kernels_[c * width_], 4 * width_},
                     {in_rings(ring_sums_, first, ring, width_), step * width_});
    }
  }

  template <SecondKernel Second>
  void find_kernels(Index ring) {
    widest([&](auto bytes) {
      using V = Wide<Real, bytes>;
      for (Index lane = 0; lane < lanes; lane += V::count) {
        V solid_angle = V::load(&solid_angles_[lane]);
        for (Index j = 0; j < tables_.quarter; ++j) {
          solid_angle += kernels_at_four<Second, V>(ring, Triple<V>::load(&targets_[lane], lanes),
                                                    &points_[j * 36 * lanes + lane],
                                                    &kernels_[j * 4 * width_ + lane]);
        }
        solid_angle.store(&solid_angles_[lane]);
      }
    });
  }

  /// One of the three vectors that `points_` holds, at the four points of a quarter.
  template <typename V>
  static std::array<Triple<V>, 4> at_four(const Real* sums, Index field, const Triple<V>& origin) {
    const auto of = [&](Index c) { return Triple<V>::load(sums + (c * 9 + field) * lanes, lanes); };
    return butterfly<Triple<V>>({of(0) - origin, of(1), of(2), of(3)});
  }

  void find_images(Index ring) {
    widest([&](auto bytes) {
      using V = Wide<Real, bytes>;
      const V weight = tables_.weights[ring] / Real(8 * pi);
      for (Index k = 0; k < tables_.quarter * lanes; k += V::count) {
        const Index lane = k % lanes;
        const Real* sums = &points_[k / lanes * 36 * lanes + lane];
        const auto r = at_four(sums, 0, Triple<V>::load(&targets_[lane], lanes));
        const auto along = at_four<V>(sums, 3, {0, 0, 0});
        const auto around = at_four<V>(sums, 6, {0, 0, 0});
        for (Index column = 0; column < width_ / (3 * lanes); ++column) {
          const Triple<V> e{Real(column % 3 == 0), Real(column % 3 == 1), Real(column % 3 == 2)};
          std::array<Triple<V>, 4> flows;
          for (Index c = 0; c < 4; ++c) {
            const Triple<V> n =
                V(column < 3 ? 0 : 1 / tables_.sines[ring]) * cross(along[c], around[c]);
            const PointSource<V> source{V(column < 3 ? 1 : 0) * e,
                                        {e.x * n.x, e.y * n.y, e.z * n.z},
                                        (e.x * n.y + e.y * n.x) * Real(0.5),
                                        (e.x * n.z + e.z * n.x) * Real(0.5),
                                        (e.y * n.z + e.z * n.y) * Real(0.5)};
            flows[c] = weight * image_velocity<true>(r[c], quick_inverse_root(dot(r[c], r[c])),
                                                     V::load(&heights_[lane]), source);
          }
          flows = butterfly(flows);
          for (Index c = 0; c < 4; ++c)
            flows[c].store(&kernels_[(k / lanes * 4 + c) * width_ + 3 * column * lanes + lane],
                           lanes);
        }
      }
    });
  }

  /// Returns the solid angle of the four points.
  template <SecondKernel Second, typename V>
  V kernels_at_four(Index ring, const Triple<V>& target, const Real* sums, Real* out) const {
    constexpr Index width = entries_with(Second) * lanes;
    const auto put = [&](Index entry, const auto& at) {
      const std::array<V, 4> by_class = butterfly<V>({at(0), at(1), at(2), at(3)});
#pragma GCC unroll 4
      for (Index c = 0; c < 4; ++c) by_class[c].store(out + c * width + entry * lanes);
    };
    const Triple<V> none{0, 0, 0};
    const auto r = at_four(sums, 0, target);
    const auto along = at_four(sums, 3, none);
    const auto around = at_four(sums, 6, none);
    const V weight = tables_.weights[ring] / Real(8 * pi);
    const V area_weight = tables_.weights[ring] / (Real(4 * pi) * tables_.sines[ring]);
    std::array<V, 4> first, third, fifth;  // the factors of 1/r, 1/r³ and 1/r⁵
    V solid_angle = 0;
#pragma GCC unroll 4
    for (Index k = 0; k < 4; ++k) {
      const V inverse = quick_inverse_root(dot(r[k], r[k]));
      const V square = inverse * inverse;
      const V seen = area_weight * inverse * square * dot(r[k], cross(along[k], around[k]));
      first[k] = weight * inverse;
      third[k] = first[k] * square;
      fifth[k] = V(-3) * seen * square;
      solid_angle += seen;
    }
    const auto put_tensor = [&](Index entry, const std::array<V, 4>& factor, const auto& diagonal) {
      put(entry, [&](Index k) { return diagonal(k, factor[k] * r[k].x * r[k].x); });
      put(entry + 3, [&](Index k) { return factor[k] * r[k].x * r[k].y; });
      put(entry + 4, [&](Index k) { return factor[k] * r[k].x * r[k].z; });
      put(entry + 1, [&](Index k) { return diagonal(k, factor[k] * r[k].y * r[k].y); });
      put(entry + 5, [&](Index k) { return factor[k] * r[k].y * r[k].z; });
      put(entry + 2, [&](Index k) { return diagonal(k, factor[k] * r[k].z * r[k].z); });
    };
    put_tensor(0, third, [&](Index k, const V& entry) { return first[k] + entry; });
    if constexpr (Second == SecondKernel::double_layer)
      put_tensor(tensor_entries, fifth, [](Index /*k*/, const V& entry) { return entry; });
    if constexpr (Second == SecondKernel::gradient) {
      put(tensor_entries, [&](Index k) { return V(2) * third[k] * r[k].x; });
      put(tensor_entries + 1, [&](Index k) { return V(2) * third[k] * r[k].y; });
      put(tensor_entries + 2, [&](Index k) { return V(2) * third[k] * r[k].z; });
    }
    return solid_angle;
  }

  const Series& shape_;
  Index degree_;
  Index waves_;
  const PolarTables<Real>& tables_;
  SecondKernel second_;
  Index width_;  ///< the numbers of one harmonic's entries
  std::array<Real, 3 * lanes> targets_{};
  std::array<Real, lanes> heights_{};
  std::array<Real, lanes> solid_angles_{};
  Scratch<Real> turns_;       ///< [m][turn][cosine, sine]
  Scratch<Real> pair_;        ///< the terms of one degree, twice
  Scratch<Real> square_;      ///< [l][m]: the rotated shape, and later the rotated rows
  Scratch<Real> ring_terms_;  ///< [m][ring][value, slope in θ][x, y, z]
  Scratch<Real> points_;      ///< [point][class][value, slope in θ, slope in φ][x, y, z]
  Scratch<Real> kernels_;     ///< [point][class][entry]
  Scratch<Real> ring_sums_;   ///< [m][ring][entry]
};

}  // namespace

template <typename Real>
void integrate_about_poles(const Series& shape, std::span<const PolarTarget> targets,
                           PolarRule rule, SecondKernel second, Real* rows, double* solid_angles) {
  PolarBatch<Real>(shape, targets, rule, second).integrate(rows, {solid_angles, targets.size()});
}

template void integrate_about_poles(const Series&, std::span<const PolarTarget>, PolarRule,
                                    SecondKernel, float*, double*);
template void integrate_about_poles(const Series&, std::span<const PolarTarget>, PolarRule,
                                    SecondKernel, double*, double*);

}  // namespace mlarm::space
