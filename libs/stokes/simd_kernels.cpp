#include "stokes/simd_kernels.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "stokes/neighbour_kernel.hpp"
#include "support/highway_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/simd_kernels.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mlarm::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Complex numbers, one to a lane.
template <typename Real>
struct Lanes {
  using Tag = hn::CappedTag<Real, 16>;
  static constexpr std::size_t count = hn::MaxLanes(Tag{});

  // Written out, since GCC compiles an implicit constructor for the baseline instruction set, where
  // it cannot inline that of a NEON vector. For the same reason, no std::array holds vectors.
  HWY_INLINE Lanes() : x(hn::Zero(Tag{})), y(hn::Zero(Tag{})) {}
  HWY_INLINE Lanes(hn::Vec<Tag> real, hn::Vec<Tag> imag) : x(real), y(imag) {}

  /// Targets from `first` on. Lanes past the end repeat the last one.
  static HWY_INLINE Lanes load(std::span<const Point> points, std::size_t first, Point origin) {
    std::array<Real, count> real{};
    std::array<Real, count> imag{};
    for (std::size_t lane = 0; lane < count; ++lane) {
      const Point point = points[std::min(first + lane, points.size() - 1)] - origin;
      real[lane] = Real(point.real());
      imag[lane] = Real(point.imag());
    }
    return {hn::LoadU(Tag{}, real.data()), hn::LoadU(Tag{}, imag.data())};
  }

  HWY_INLINE void add_to(Point* values, std::size_t first, std::size_t end,
                         std::size_t stride = 1) const {
    std::array<Real, count> real{};
    std::array<Real, count> imag{};
    hn::StoreU(x, Tag{}, real.data());
    hn::StoreU(y, Tag{}, imag.data());
    for (std::size_t j = first; j < std::min(first + count, end); ++j) {
      values[j * stride] += Point(real[j - first], imag[j - first]);
    }
  }

  /// This times w, plus c.
  HWY_INLINE Lanes times(const Lanes& w, const Lanes& c = {}) const {
    return {hn::MulAdd(x, w.x, hn::NegMulAdd(y, w.y, c.x)),
            hn::MulAdd(x, w.y, hn::MulAdd(y, w.x, c.y))};
  }

  HWY_INLINE Lanes conjugate() const { return {x, hn::Neg(y)}; }

  hn::Vec<Tag> x, y;
};

template <typename Real>
HWY_INLINE void add_dipole(const Dipole<Real>& source, const Lanes<Real>& z, Lanes<Real>& u) {
  const typename Lanes<Real>::Tag d;
  const auto rx = z.x - hn::Set(d, source.x);
  const auto ry = z.y - hn::Set(d, source.y);
  const auto tiny = hn::Set(d, std::numeric_limits<Real>::min());  // turns 0/0 into 0
  const auto inverse = hn::Set(d, Real(1)) / hn::MulAdd(rx, rx, hn::MulAdd(ry, ry, tiny));
  const auto px = rx * inverse;
  const auto py = ry * inverse;
  const auto along = hn::MulAdd(hn::Set(d, source.ax), px, hn::Set(d, source.ay) * py);
  const auto radial = hn::MulAdd(rx, along, hn::Set(d, source.level));
  const auto spin = hn::Set(d, source.spin);
  u.x = hn::MulAdd(radial, px, hn::NegMulAdd(spin, py, u.x));
  u.y = hn::MulAdd(radial, py, hn::MulAdd(spin, px, u.y));
}

template <typename Real>
void add_dipoles_in(std::span<const Dipole<Real>> sources, Point origin,
                    std::span<const Point> targets, Point* velocity) {
  using Pack = Lanes<Real>;
  // Two packs of targets share each source's loads and hide the latency of the accumulation.
  for (std::size_t first = 0; first < targets.size(); first += 2 * Pack::count) {
    const Pack z0 = Pack::load(targets, first, origin);
    const Pack z1 = Pack::load(targets, first + Pack::count, origin);
    Pack u0;
    Pack u1;
    for (const Dipole<Real>& source : sources) {
      add_dipole(source, z0, u0);
      add_dipole(source, z1, u1);
    }
    u0.add_to(velocity, first, targets.size());
    u1.add_to(velocity, first + Pack::count, targets.size());
  }
}

void add_dipoles_float(std::span<const Dipole<float>> sources, Point origin,
                       std::span<const Point> targets, Point* velocity) {
  add_dipoles_in(sources, origin, targets, velocity);
}

void add_dipoles_double(std::span<const Dipole<double>> sources, Point origin,
                        std::span<const Point> targets, Point* velocity) {
  add_dipoles_in(sources, origin, targets, velocity);
}

/// With q = 1/z, the series are φ = q·P(Rq) and ψ = q·Q(Rq).
template <typename Real>
HWY_INLINE void add_series(const Neighbour<Real>& source, int terms, const Lanes<Real>& z,
                           Lanes<Real>& u) {
  using Pack = Lanes<Real>;
  const typename Pack::Tag d;
  const auto inverse = hn::Set(d, Real(1)) / hn::MulAdd(z.x, z.x, z.y * z.y);
  const Pack q{z.x * inverse, hn::Neg(z.y) * inverse};
  const Pack w{q.x * hn::Set(d, source.radius), q.y * hn::Set(d, source.radius)};
  const auto* term = source.series + terms - 1;
  Pack p{hn::Set(d, (*term)[0]), hn::Set(d, (*term)[1])};
  Pack psi{hn::Set(d, (*term)[2]), hn::Set(d, (*term)[3])};
  Pack slope;
  while (term-- != source.series) {
    slope = slope.times(w, p);
    p = p.times(w, {hn::Set(d, (*term)[0]), hn::Set(d, (*term)[1])});
    psi = psi.times(w, {hn::Set(d, (*term)[2]), hn::Set(d, (*term)[3])});
  }
  const Pack mirrored = slope.times(w, p).times(z.conjugate().times(q), psi);
  u = mirrored.conjugate().times(q.conjugate(), p.times(q, u));
}

/// The neighbours are first sorted by what serves them, so that the loops' branches are regular.
template <typename Real>
void add_neighbours_in(std::span<const Neighbour<Real>> neighbours, SeriesReach reach,
                       std::span<const Point> targets, Point* velocity) {
  using Pack = Lanes<Real>;
  constexpr std::size_t batch = 32;
  const typename Pack::Tag d;
  const auto least = Real(reach.distance * reach.distance);
  for (std::size_t first = 0; first < targets.size(); first += Pack::count) {
    std::array<std::array<double, Pack::count>, 2> places;
    for (std::size_t lane = 0; lane < Pack::count; ++lane) {
      places[0][lane] = targets[std::min(first + lane, targets.size() - 1)].real();
      places[1][lane] = targets[std::min(first + lane, targets.size() - 1)].imag();
    }
    Pack u;
    Pack other;  // a second sum hides the latency of the first
    for (std::size_t start = 0; start < neighbours.size(); start += batch) {
      const auto some = neighbours.subspan(start, std::min(batch, neighbours.size() - start));
      std::array<std::array<std::array<Real, Pack::count>, 2>, batch> offsets;
      const auto offset = [&](std::size_t k) HWY_ATTR {
        return Pack{hn::LoadU(d, offsets[k][0].data()), hn::LoadU(d, offsets[k][1].data())};
      };
      enum Way { directly, by_all_terms, by_half };
      std::array<std::array<std::uint8_t, batch>, 3> served;
      std::array<std::size_t, 3> counts{};
      for (std::size_t k = 0; k < some.size(); ++k) {
        for (std::size_t lane = 0; lane < Pack::count; ++lane) {
          offsets[k][0][lane] = Real(places[0][lane] - some[k].center.real());
          offsets[k][1][lane] = Real(places[1][lane] - some[k].center.imag());
        }
        const Pack z = offset(k);
        const auto squared = hn::MulAdd(z.x, z.x, z.y * z.y);
        const Real limit = least * some[k].radius * some[k].radius;
        // A term costs as much as a dipole.
        const int way = std::ssize(some[k].dipoles) <= reach.terms
                            ? directly
                            : int(hn::AllTrue(d, squared > hn::Set(d, limit))) +
                                  int(hn::AllTrue(d, squared > hn::Set(d, least * limit)));
        served[way][counts[way]++] = std::uint8_t(k);
      }
      for (const Way way : {by_all_terms, by_half}) {
        const int terms = way == by_half ? reach.terms / 2 : reach.terms;
        for (const std::size_t k : std::span(served[way]).first(counts[way]))
          add_series(some[k], terms, offset(k), u);
      }
      for (const std::size_t k : std::span(served[directly]).first(counts[directly])) {
        const Pack z = offset(k);
        const auto dipoles = some[k].dipoles;
        for (std::size_t j = 1; j < dipoles.size(); j += 2) {
          add_dipole(dipoles[j - 1], z, u);
          add_dipole(dipoles[j], z, other);
        }
        if (dipoles.size() % 2 == 1) add_dipole(dipoles.back(), z, u);
      }
    }
    Pack{u.x + other.x, u.y + other.y}.add_to(velocity, first, targets.size());
  }
}

void add_neighbours_float(std::span<const Neighbour<float>> neighbours, SeriesReach reach,
                          std::span<const Point> targets, Point* velocity) {
  add_neighbours_in(neighbours, reach, targets, velocity);
}

void add_neighbours_double(std::span<const Neighbour<double>> neighbours, SeriesReach reach,
                           std::span<const Point> targets, Point* velocity) {
  add_neighbours_in(neighbours, reach, targets, velocity);
}

template <std::size_t Columns, typename Real>
void cauchy_sums_of(std::span<const std::complex<Real>> nodes, const std::complex<Real>* weights,
                    std::span<const Point> targets, Point* sums) {
  using Pack = Lanes<Real>;
  const typename Pack::Tag d;
  const auto tiny = hn::Set(d, std::numeric_limits<Real>::min());  // turns 0/0 into 0
  std::fill_n(sums, targets.size() * Columns, Point{});
  for (std::size_t first = 0; first < targets.size(); first += Pack::count) {
    const Pack z = Pack::load(targets, first, 0);
    Pack sum[Columns];
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      const auto rx = z.x - hn::Set(d, nodes[j].real());
      const auto ry = z.y - hn::Set(d, nodes[j].imag());
      const auto inverse = hn::Set(d, Real(1)) / hn::MulAdd(rx, rx, hn::MulAdd(ry, ry, tiny));
      const auto px = rx * inverse;
      const auto py = ry * inverse;
#pragma GCC unroll 4
      for (std::size_t c = 0; c < Columns; ++c) {
        const auto wx = hn::Set(d, weights[j * Columns + c].real());
        const auto wy = hn::Set(d, weights[j * Columns + c].imag());
        sum[c].x = hn::MulAdd(wx, px, hn::MulAdd(wy, py, sum[c].x));
        sum[c].y = hn::MulAdd(wy, px, hn::NegMulAdd(wx, py, sum[c].y));
      }
    }
#pragma GCC unroll 4
    for (std::size_t c = 0; c < Columns; ++c)
      sum[c].add_to(sums + c, first, targets.size(), Columns);
  }
}

void cauchy_sums_double(std::span<const Point> nodes, const Point* weights, int columns,
                        std::span<const Point> targets, Point* sums) {
  (columns == 3 ? cauchy_sums_of<3, double> : cauchy_sums_of<4, double>)(nodes, weights, targets,
                                                                         sums);
}

void cauchy_sums_float(std::span<const std::complex<float>> nodes,
                       const std::complex<float>* weights, int columns,
                       std::span<const Point> targets, Point* sums) {
  (columns == 3 ? cauchy_sums_of<3, float> : cauchy_sums_of<4, float>)(nodes, weights, targets,
                                                                       sums);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace mlarm::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mlarm::simd {

HWY_EXPORT(add_dipoles_float);
HWY_EXPORT(add_dipoles_double);
HWY_EXPORT(add_neighbours_float);
HWY_EXPORT(add_neighbours_double);
HWY_EXPORT(cauchy_sums_double);
HWY_EXPORT(cauchy_sums_float);
HWY_EXPORT(target_name);

void add_dipoles(std::span<const Dipole<float>> sources, Point origin,
                 std::span<const Point> targets, Point* velocity) {
  HWY_DYNAMIC_DISPATCH(add_dipoles_float)(sources, origin, targets, velocity);
}

void add_dipoles(std::span<const Dipole<double>> sources, Point origin,
                 std::span<const Point> targets, Point* velocity) {
  HWY_DYNAMIC_DISPATCH(add_dipoles_double)(sources, origin, targets, velocity);
}

void add_neighbours(std::span<const Neighbour<float>> neighbours, SeriesReach reach,
                    std::span<const Point> targets, Point* velocity) {
  HWY_DYNAMIC_DISPATCH(add_neighbours_float)(neighbours, reach, targets, velocity);
}

void add_neighbours(std::span<const Neighbour<double>> neighbours, SeriesReach reach,
                    std::span<const Point> targets, Point* velocity) {
  HWY_DYNAMIC_DISPATCH(add_neighbours_double)(neighbours, reach, targets, velocity);
}

void cauchy_sums(std::span<const Point> nodes, const Point* weights, int columns,
                 std::span<const Point> targets, Point* sums) {
  HWY_DYNAMIC_DISPATCH(cauchy_sums_double)(nodes, weights, columns, targets, sums);
}

void cauchy_sums(std::span<const std::complex<float>> nodes, const std::complex<float>* weights,
                 int columns, std::span<const Point> targets, Point* sums) {
  HWY_DYNAMIC_DISPATCH(cauchy_sums_float)(nodes, weights, columns, targets, sums);
}

const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace mlarm::simd
#endif
