#include "geometry/pack.hpp"

#include <algorithm>

#include "support/memo.hpp"

// FFTW does not vectorise across transforms that keep their real and imaginary parts apart, so this
// file has its own: Stockham's, which needs no reordering.

namespace mlarm {
namespace {

struct FftPlan {
  explicit FftPlan(Index size) {
    for (Index j = 0; j < size; ++j) {
      roots.push_back(std::polar(1.0, -2 * pi * double(j) / double(size)));
    }
    for (; size % 4 == 0; size /= 4) radices.push_back(4);
    for (Index radix = 2; size > 1; ++radix) {
      for (; size % radix == 0; size /= radix) radices.push_back(radix);
    }
  }

  std::vector<Complex> roots;
  std::vector<Index> radices;
};

/// One pass, over `stride` interleaved transforms. In the last pass `in` may be `out`.
template <bool Forward>
struct FftPass {
  Complex4 root(Index j) const {
    return Complex4::all(Forward ? plan.roots[j] : std::conj(plan.roots[j]));
  }

  template <bool Twiddled>
  void four(Index p) const {
    const Complex4 w1 = root(p * stride);
    const Complex4 w2 = root(2 * p * stride);
    const Complex4 w3 = root(3 * p * stride);
    const Complex4* x = in + p * stride;
    Complex4* y = out + 4 * p * stride;
    for (Index q = 0; q < stride; ++q) {
      const Complex4 even = x[q] + x[q + 2 * part];
      const Complex4 odd = x[q + part] + x[q + 3 * part];
      const Complex4 a = x[q] - x[q + 2 * part];
      const Complex4 b =
          times_i(Forward ? x[q + 3 * part] - x[q + part] : x[q + part] - x[q + 3 * part]);
      y[q] = even + odd;
      y[q + stride] = Twiddled ? (a + b) * w1 : a + b;
      y[q + 2 * stride] = Twiddled ? (even - odd) * w2 : even - odd;
      y[q + 3 * stride] = Twiddled ? (a - b) * w3 : a - b;
    }
  }

  void any(Index p) const {
    const Pack x(radix);
    for (Index q = 0; q < stride; ++q) {
      for (Index j = 0; j < radix; ++j) x[j] = in[q + p * stride + j * part];
      for (Index k = 0; k < radix; ++k) {
        Complex4 sum = x[0];
        for (Index j = 1; j < radix; ++j) sum += x[j] * root(j * k % radix * part);
        out[q + (radix * p + k) * stride] = sum * root(k * p * stride);
      }
    }
  }

  void run() const {
    if (radix == 4) {
      four<false>(0);
      for (Index p = 1; p * stride < part; ++p) four<true>(p);
    } else if (radix == 2 && stride == part) {
      for (Index q = 0; q < part; ++q) {
        const Complex4 difference = in[q] - in[q + part];
        out[q] = in[q] + in[q + part];
        out[q + part] = difference;
      }
    } else {
      for (Index p = 0; p * stride < part; ++p) any(p);
    }
  }

  const FftPlan& plan;
  Index radix;
  Index stride;
  Index part;  ///< the size over the radix
  const Complex4* in;
  Complex4* out;
};

template <bool Forward>
void transform_pack(std::span<Complex4> data) {
  const auto size = Index(data.size());
  const auto& plan = table_for_size<FftPlan>(size);
  const Pack spare(size);
  vectorised([&] {
    Complex4* in = data.data();
    Index stride = 1;
    for (const Index radix : plan.radices) {
      Complex4* out = in != data.data() || stride * radix == size ? data.data() : spare.data();
      FftPass<Forward>{plan, radix, stride, size / radix, in, out}.run();
      in = out;
      stride *= radix;
    }
  });
}

}  // namespace

[[gnu::noinline]] Pack gather(const VectorField* fields, const Members& members) {
  Pack pack(fields[members.index[0]].size());
  const Complex* a = fields[members.index[0]].data();
  const Complex* b = fields[members.index[1]].data();
  const Complex* c = fields[members.index[2]].data();
  const Complex* d = fields[members.index[3]].data();
  vectorised([&] {
    for (std::size_t j = 0; j < pack.size(); ++j) {
      pack[j] = {Real4::of(Real4::Raw{a[j].real(), b[j].real(), c[j].real(), d[j].real()}),
                 Real4::of(Real4::Raw{a[j].imag(), b[j].imag(), c[j].imag(), d[j].imag()})};
    }
  });
  return pack;
}

[[gnu::noinline]] void copy_lane(PackView pack, int lane, VectorField& field) {
  field.resize(Index(pack.size()));
  for (Index j = 0; j < field.size(); ++j) field[j] = pack[j][lane];
}

void scatter(PackView values, const Members& members, VectorField* fields) {
  for (int lane = 0; lane < members.size; ++lane)
    copy_lane(values, lane, fields[members.index[lane]]);
}

Pack in_all_lanes(const VectorField& field) { return gather(&field, {0, 1}); }

VectorField lane_of(PackView pack, int lane) {
  VectorField field;
  copy_lane(pack, lane, field);
  return field;
}

[[gnu::noinline]] Pack to_spectrum(Pack values, Index size) {
  transform_pack<true>(values);
  Pack spectrum(size);
  vectorised([&] {
    const auto points = Index(values.size());
    const Index highest = (std::min(size, points) - 1) / 2;
    const Real4 scale = 1 / double(points);
    for (Index k = 0; k <= highest; ++k) spectrum[k] = values[k] * scale;
    for (Index j = highest + 1; j < size - highest; ++j) spectrum[j] = {0, 0};
    for (Index k = 1; k <= highest; ++k) spectrum[size - k] = values[points - k] * scale;
  });
  return spectrum;
}

[[gnu::noinline]] Pack to_values(PackView spectrum, Index points, int order) {
  Pack values(points);
  vectorised([&] {
    const auto size = Index(spectrum.size());
    const Index highest = (std::min(size, points) - 1) / 2;
    const auto derived = [order](const Complex4& c, double k) {
      return order == 0 ? c : order == 1 ? times_i(c) * k : c * (-k * k);
    };
    values[0] = derived(spectrum[0], 0);
    for (Index k = 1; k <= highest; ++k) {
      values[k] = derived(spectrum[k], double(k));
      values[points - k] = derived(spectrum[size - k], -double(k));
    }
    for (Index j = highest + 1; j < points - highest; ++j) values[j] = {0, 0};
  });
  transform_pack<false>(values);
  return values;
}

[[gnu::noinline]] void find_moments(PackView shape, PackView slope, Moments& moments) {
  const Pack values = to_values(shape, Index(slope.size()));
  vectorised([&] {
    // By Green's theorem, ∫ zⁿ dA = ∮ zⁿ (z × dz)/(n + 2).
    Real4 total = 0;
    Complex4 first{0, 0};
    Complex4 second{0, 0};
    for (std::size_t j = 0; j < values.size(); ++j) {
      const Complex4 z = values[j] - shape[0];
      const Real4 weight = cross(z, slope[j]);
      total += weight;
      first += z * weight;
      second += z * weight * z;
    }
    const Complex4 mean = first * (2.0 / 3 / total);
    moments = {shape[0] + mean, second * (0.5 / total) - mean * mean};
  });
}

}  // namespace mlarm
