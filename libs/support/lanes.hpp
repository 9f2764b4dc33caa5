#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <type_traits>

// Arithmetic on several values at once, by the vector types of GCC and Clang. The lane count is the
// same on every CPU, so code outside a kernel can lay data out for it.

namespace mlarm {

/// Whether `vectorised` uses AVX2. The environment variable MLARM_NO_AVX2 turns that off.
bool uses_avx2();

template <typename Kernel>
[[gnu::flatten, gnu::noinline]] auto run_portable(const Kernel& kernel) {
  return kernel();
}

#if defined(__x86_64__)
template <typename Kernel>
[[gnu::flatten, gnu::noinline, gnu::target("avx2,fma")]] auto run_avx2(const Kernel& kernel) {
  return kernel();
}
#endif

/// Calls `kernel()`, compiled with all that it inlines for the widest vectors that this CPU has.
/// A function that it calls but cannot inline must not take or return a raw vector or a mask by
/// value, since the two instruction sets pass those in different places.
template <typename Kernel>
auto vectorised(const Kernel& kernel) {
#if defined(__x86_64__)
  if (uses_avx2()) return run_avx2(kernel);
#endif
  return run_portable(kernel);
}

template <typename Real, int Count = 32 / sizeof(Real)>
struct alignas(Count * sizeof(Real)) Lanes {
  static constexpr int count = Count;
  using Integer = std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>;
  using Raw [[gnu::vector_size(Count * sizeof(Real))]] = Real;
  using Bits [[gnu::vector_size(Count * sizeof(Real))]] = Integer;

  /// The outcome of a comparison in each lane.
  struct alignas(Count * sizeof(Real)) Mask {
    Bits bits{};

    bool operator[](int lane) const { return bits[lane] != 0; }
    bool any() const {
      Integer all = 0;
      for (int lane = 0; lane < Count; ++lane) all |= bits[lane];
      return all != 0;
    }
    Mask operator!() const { return {~bits}; }
    friend Mask operator&(const Mask& a, const Mask& b) { return {a.bits & b.bits}; }
    friend Mask operator|(const Mask& a, const Mask& b) { return {a.bits | b.bits}; }
  };

  Lanes() = default;
  // GCC would copy a plain structure in halves, and the next load of the whole would stall.
  Lanes(const Lanes& other) : raw(other.raw) {}
  Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    raw = other.raw;
    return *this;
  }
  Lanes(Real value) {  // GCC 12 makes one broadcast of this form, and eight insertions of others
    std::array<Real, Count> all;
    for (Real& each : all) each = value;
    std::memcpy(&raw, all.data(), sizeof(raw));
  }

  template <typename Other>
  explicit Lanes(const Lanes<Other, Count>& other) : raw(__builtin_convertvector(other.raw, Raw)) {}

  static Lanes of(const Raw& values) {
    Lanes lanes;
    lanes.raw = values;
    return lanes;
  }
  static Lanes load(const Real* values) {
    const Raw loaded = *reinterpret_cast<const Unaligned*>(values);  // a copy, to be aligned
    return of(loaded);
  }
  void store(Real* values) const { *reinterpret_cast<Unaligned*>(values) = raw; }

  Real operator[](int lane) const { return raw[lane]; }
  void set(int lane, Real value) { raw[lane] = value; }

  /// Combines all lanes, half by half. `join` takes two `Lanes` of any count.
  template <typename Join>
  Real folded(const Join& join) const {
    if constexpr (Count == 1) {
      return raw[0];
    } else {
      Lanes<Real, Count / 2> low;
      Lanes<Real, Count / 2> high;
      std::memcpy(&low.raw, &raw, sizeof(low));
      std::memcpy(&high.raw, reinterpret_cast<const char*>(&raw) + sizeof(low), sizeof(low));
      return join(low, high).folded(join);
    }
  }

  Real sum() const {
    return folded([](const auto& a, const auto& b) { return a + b; });
  }
  Real greatest() const {
    return folded([](const auto& a, const auto& b) { return max(a, b); });
  }

  Lanes operator-() const { return of(-raw); }
  Lanes& operator+=(const Lanes& b) { return *this = *this + b; }
  Lanes& operator-=(const Lanes& b) { return *this = *this - b; }
  Lanes& operator*=(const Lanes& b) { return *this = *this * b; }
  friend Lanes operator+(const Lanes& a, const Lanes& b) { return of(a.raw + b.raw); }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return of(a.raw - b.raw); }
  friend Lanes operator*(const Lanes& a, const Lanes& b) { return of(a.raw * b.raw); }
  friend Lanes operator/(const Lanes& a, const Lanes& b) { return of(a.raw / b.raw); }
  friend Mask operator<(const Lanes& a, const Lanes& b) { return {a.raw < b.raw}; }
  friend Mask operator>(const Lanes& a, const Lanes& b) { return b < a; }

  friend Lanes select(const Mask& mask, const Lanes& yes, const Lanes& no) {
    return of(mask.bits ? yes.raw : no.raw);
  }
  friend Lanes min(const Lanes& a, const Lanes& b) { return of(a.raw < b.raw ? a.raw : b.raw); }
  friend Lanes max(const Lanes& a, const Lanes& b) { return of(a.raw > b.raw ? a.raw : b.raw); }
  friend Lanes abs(const Lanes& a) { return max(a, -a); }
  friend Lanes sqrt(const Lanes& a) {
    Lanes root = a;
    for (int lane = 0; lane < Count; ++lane) root.raw[lane] = std::sqrt(a.raw[lane]);
    return root;
  }

  Raw raw;

 private:
  using Unaligned [[gnu::vector_size(Count * sizeof(Real)), gnu::aligned(sizeof(Real))]] = Real;
};

/// eˣ to single precision, for |x| < 87.
inline Lanes<float> exp(const Lanes<float>& x) {
  using Floats = Lanes<float>;
  constexpr float rounder = 0x1.8p23F;  // adding it leaves the nearest integer in the low bits
  const Floats biased = x * std::numbers::log2e_v<float> + rounder;
  const Floats r = x - (biased - rounder) * std::numbers::ln2_v<float>;
  Floats series = 1.0F / 720;
  for (const float term : {1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F, 1.0F}) {
    series = series * r + term;
  }
  return Floats::of(Floats::Raw(Floats::Bits(series.raw) + (Floats::Bits(biased.raw) << 23)));
}

/// ln x to the precision of its type, for a normal positive x.
template <typename Real>
Lanes<Real> log(const Lanes<Real>& x) {
  using Reals = Lanes<Real>;
  using Word = std::make_unsigned_t<typename Reals::Integer>;
  using Words [[gnu::vector_size(32)]] = Word;
  using Raw = typename Reals::Raw;
  constexpr int fraction_bits = std::numeric_limits<Real>::digits - 1;
  constexpr auto one = std::bit_cast<Word>(Real(1));
  constexpr auto root_of_half = std::bit_cast<Word>(std::numbers::sqrt2_v<Real> / 2);
  constexpr auto whole = Real(Word(1) << fraction_bits);  // its last bit is worth one
  const Words exponent = (Words(x.raw) + (one - root_of_half)) >> fraction_bits;
  const Reals mantissa = Reals::of(Raw(Words(x.raw) - (exponent << fraction_bits) + one));
  const Reals s = (mantissa - 1) / (mantissa + 1);
  Reals series = 0;  // 2 artanh(s)/s
  for (int k = sizeof(Real) == 4 ? 7 : 17; k > 0; k -= 2) series = series * (s * s) + Real(2.0 / k);
  const Reals power =
      Reals::of(Raw(exponent | std::bit_cast<Word>(whole))) - (whole + Real(one >> fraction_bits));
  return power * std::numbers::ln2_v<Real> + s * series;
}

/// A complex number in each lane.
template <typename Real>
struct ComplexLanes {
  using Part = Lanes<Real>;
  using Z = ComplexLanes;

  static Z all(std::complex<double> value) { return {Real(value.real()), Real(value.imag())}; }

  std::complex<double> operator[](int lane) const { return {x[lane], y[lane]}; }
  void set(int lane, std::complex<double> value) {
    x.set(lane, Real(value.real()));
    y.set(lane, Real(value.imag()));
  }
  std::complex<double> sum() const { return {x.sum(), y.sum()}; }

  Z operator-() const { return {-x, -y}; }
  Z& operator+=(const Z& b) { return *this = *this + b; }
  Z& operator-=(const Z& b) { return *this = *this - b; }
  friend Z operator+(const Z& a, const Z& b) { return {a.x + b.x, a.y + b.y}; }
  friend Z operator-(const Z& a, const Z& b) { return {a.x - b.x, a.y - b.y}; }
  friend Z operator*(const Z& a, const Part& b) { return {a.x * b, a.y * b}; }
  friend Z operator*(const Z& a, const Z& b) {
    return {a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
  }
  /// a·b + c, in four fused operations.
  friend Z multiply_add(const Z& a, const Z& b, const Z& c) {
    return {c.x + a.x * b.x - a.y * b.y, c.y + a.x * b.y + a.y * b.x};
  }
  friend Z conj(const Z& a) { return {a.x, -a.y}; }
  friend Z times_i(const Z& a) { return {-a.y, a.x}; }
  friend Part dot(const Z& a, const Z& b) { return a.x * b.x + a.y * b.y; }
  friend Part cross(const Z& a, const Z& b) { return a.x * b.y - a.y * b.x; }
  friend Part magnitude(const Z& a) { return sqrt(dot(a, a)); }
  friend Z select(const typename Part::Mask& mask, const Z& yes, const Z& no) {
    return {select(mask, yes.x, no.x), select(mask, yes.y, no.y)};
  }

  Part x, y;
};

/// exp(ix), to about 1e-15 times the greater of 1 and |x|.
inline ComplexLanes<double> unit_vector(const Lanes<double>& x) {
  using Doubles = Lanes<double>;
  constexpr double rounder = 0x1.8p52;  // adding it leaves the nearest integer
  const Doubles turns = (x * (0.5 / std::numbers::pi) + rounder) - rounder;
  const Doubles quarter = (x - turns * (2 * std::numbers::pi)) * 0.25;
  const Doubles squared = quarter * quarter;
  Doubles cosine = 1;
  Doubles sine = 1;
  for (int k = 16; k > 0; k -= 2) {
    cosine = 1 - cosine * squared * (1.0 / (k * (k - 1)));
    sine = 1 - sine * squared * (1.0 / (k * (k + 1)));
  }
  const ComplexLanes<double> root{cosine, sine * quarter};
  return (root * root) * (root * root);
}

}  // namespace mlarm
