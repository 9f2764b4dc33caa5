#pragma once

#include <array>
#include <span>

#include "geometry/curve.hpp"
#include "support/lanes.hpp"
#include "support/scratch.hpp"

// The Fourier tools on a pack: four curves or fields of one size, one in each lane. Values and
// spectra are as in fourier.hpp. No lane's result depends on another's.

namespace mlarm {

inline constexpr int pack_size = Lanes<double>::count;

using Real4 = Lanes<double>;
using Complex4 = ComplexLanes<double>;
using Pack = Scratch<Complex4>;
using PackView = std::span<const Complex4>;

/// Which items of a list are in the lanes. Spare lanes repeat the last item.
struct Members {
  Members() = default;
  Members(std::size_t first, std::size_t count) : size(int(count)) {
    for (int lane = 0; lane < pack_size; ++lane) index[lane] = first + std::min(lane, size - 1);
  }

  std::span<const std::size_t> list() const { return std::span(index).first(size); }

  /// `value(i)` for each member i.
  template <typename Value>
  Real4 map(const Value& value) const {
    Real4 values = 0;
    for (int lane = 0; lane < pack_size; ++lane) values.set(lane, value(index[lane]));
    return values;
  }

  std::array<std::size_t, pack_size> index{};
  int size = 0;
};

Pack gather(const VectorField* fields, const Members& members);
void scatter(PackView values, const Members& members, VectorField* fields);

/// The same field in every lane, and back.
Pack in_all_lanes(const VectorField& field);
VectorField lane_of(PackView pack, int lane);
void copy_lane(PackView pack, int lane, VectorField& field);

/// The `size` lowest harmonics of `values`.
Pack to_spectrum(Pack values, Index size);

/// The `order`-th derivative in α, up to the second, at `points` parameters.
Pack to_values(PackView spectrum, Index points, int order = 0);

/// The harmonic in slot `j`. The Nyquist slot counts as 0.
inline double harmonic(Index j, Index size) {
  return 2 * j == size ? 0 : double(2 * j < size ? j : j - size);
}

/// The spectrum of the antiderivative with zero mean, in place.
inline void integrate(std::span<Complex4> spectrum) {
  const auto size = Index(spectrum.size());
  spectrum[0] = spectrum[size / 2] = {0, 0};
  for (Index k = 1; 2 * k < size; ++k) {
    const double inverse = 1 / double(k);
    spectrum[k] = times_i(spectrum[k]) * -inverse;
    spectrum[size - k] = times_i(spectrum[size - k]) * inverse;
  }
}

/// The area's centroid, and its second moment ⟨(z − centroid)²⟩, whose angle is twice the
/// inclination.
struct Moments {
  Complex4 center;
  Complex4 second;
};

/// `slope` is z_α on a grid for products.
void find_moments(PackView shape, PackView slope, Moments& moments);

/// A square root of z/|z|, the one with a positive real part if z has one.
inline Complex4 half_turn(const Complex4& z) {
  const Real4 size = magnitude(z) + 1e-300;
  const Complex4 root = select(z.x < 0, Complex4{z.y, size - z.x}, Complex4{z.x + size, z.y});
  const Complex4 scaled = root * (1 / size);
  return scaled * (1 / magnitude(scaled));
}

}  // namespace mlarm
