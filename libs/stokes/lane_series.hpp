#pragma once

#include <array>
#include <span>

#include "stokes/expansions.hpp"
#include "support/lanes.hpp"

// The three costly operations of `Expansions`, on a vector's worth of points or clusters at once.
// They are meant to be inlined into `vectorised`.

namespace mlarm {

template <typename Real>
struct LaneTerm {
  ComplexLanes<Real> phi;
  ComplexLanes<Real> psi;
};

template <typename Real>
using LaneSeries = std::array<LaneTerm<Real>, Expansions::most_terms>;

/// (values − origin)·scale from `first` on, with zeros past the end.
template <typename Real>
ComplexLanes<Real> load_lanes(std::span<const Complex> values, std::size_t first,
                              Complex origin = 0, double scale = 1) {
  constexpr int count = Lanes<Real>::count;
  std::array<Real, count> x{};
  std::array<Real, count> y{};
  const auto fill = [&](std::size_t lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      x[lane] = Real((values[first + lane].real() - origin.real()) * scale);
      y[lane] = Real((values[first + lane].imag() - origin.imag()) * scale);
    }
  };
  first + count <= values.size() ? fill(count) : fill(values.size() - first);
  return {Lanes<Real>::load(x.data()), Lanes<Real>::load(y.data())};
}

/// The sum of the lanes, added to `series`.
template <typename Real>
void add_lanes(const LaneSeries<Real>& lanes, int terms, Expansions::Term* series) {
  for (int k = 0; k < terms; ++k) {
    series[k].phi += lanes[k].phi.sum();
    series[k].psi += lanes[k].psi.sum();
  }
}

/// `Expansions::gather` for all the dipoles of a leaf.
template <typename Real>
void gather_leaf(const Expansions::Cluster& leaf, const Dipoles& sources, int terms,
                 Expansions::Term* multipole) {
  const auto own = [&](const VectorField& all) {
    return span_of(all).subspan(leaf.begin, leaf.end - leaf.begin);
  };
  LaneSeries<Real> sums;
  std::fill_n(sums.begin(), terms, LaneTerm<Real>{{0, 0}, {0, 0}});
  for (Index first = 0; first < leaf.end - leaf.begin; first += Lanes<Real>::count) {
    const auto w = load_lanes<Real>(own(sources.position), first, leaf.center, 1 / leaf.radius);
    auto phi = load_lanes<Real>(own(sources.a), first);
    auto psi = conj(load_lanes<Real>(own(sources.b), first));
    for (int k = 0; k < terms; ++k) {
      sums[k].phi += phi;
      sums[k].psi += psi;
      psi = multiply_add(psi, w, phi * -conj(w));
      phi = phi * w;
    }
  }
  add_lanes(sums, terms, multipole);
}

/// (k + l choose k) at [l][k].
template <typename Real>
inline constexpr auto binomials = [] {
  std::array<std::array<Real, Expansions::most_terms>, Expansions::most_terms> table{};
  for (int l = 0; l < Expansions::most_terms; ++l) {
    for (int k = 0; k + l <= Expansions::most_terms && k < Expansions::most_terms; ++k) {
      table[l][k] = k == 0 || l == 0 ? 1 : table[l - 1][k] + table[l][k - 1];
    }
  }
  return table;
}();

/// `Expansions::translate` from a source in each lane. `inverse` is one over the target's centre
/// less the source's, or zero to leave a lane out. `terms` is even.
template <typename Real>
void translate_lanes(const LaneTerm<Real>* multipole, const Lanes<Real>& source_radius,
                     const ComplexLanes<Real>& inverse, const ComplexLanes<Real>& recentre,
                     Real target_radius, int terms, LaneSeries<Real>& local) {
  using Z = ComplexLanes<Real>;
  LaneSeries<Real> scaled;
  Z power = inverse;
  Z ratio = inverse * source_radius;
  Z carried{0, 0};
  for (int k = 0; k < terms; ++k, power = power * ratio) {
    scaled[k] = {multipole[k].phi * power, multiply_add(multipole[k].psi, power, carried)};
    carried = scaled[k].phi * recentre * Real(k + 1);
  }
  power = {1, 0};
  ratio = inverse * -target_radius;
  for (int l = 0; l < terms; l += 2) {
    LaneTerm<Real> even{{0, 0}, {0, 0}};
    LaneTerm<Real> odd = even;
    // Terms of a higher total degree are below the error of the truncation.
    for (int k = 0; k < terms - l; ++k) {
      even.phi += scaled[k].phi * binomials<Real>[l][k];
      even.psi += scaled[k].psi * binomials<Real>[l][k];
      odd.phi += scaled[k].phi * binomials<Real>[l + 1][k];
      odd.psi += scaled[k].psi * binomials<Real>[l + 1][k];
    }
    local[l] = {multiply_add(even.phi, power, local[l].phi),
                multiply_add(even.psi, power, local[l].psi)};
    power = power * ratio;
    local[l + 1] = {multiply_add(odd.phi, power, local[l + 1].phi),
                    multiply_add(odd.psi, power, local[l + 1].psi)};
    power = power * ratio;
  }
}

/// `Expansions::evaluate`, but it replaces `velocity`.
template <typename Real>
void evaluate_leaf(const Expansions::Cluster& leaf, const Expansions::Term* local, int terms,
                   std::span<const Complex> targets, Complex* velocity) {
  using Z = ComplexLanes<Real>;
  std::array<std::array<Real, 4>, Expansions::most_terms> series;
  for (int k = 0; k < terms; ++k) {
    series[k] = {Real(local[k].phi.real()), Real(local[k].phi.imag()), Real(local[k].psi.real()),
                 Real(local[k].psi.imag())};
  }
  for (std::size_t first = 0; first < targets.size(); first += Lanes<Real>::count) {
    const Z w = load_lanes<Real>(targets, first, leaf.center, 1 / leaf.radius);
    Z phi{0, 0};
    Z slope = phi;
    Z psi = phi;
    for (int k = terms - 1; k >= 0; --k) {
      slope = multiply_add(slope, w, phi);
      phi = multiply_add(phi, w, Z{series[k][0], series[k][1]});
      psi = multiply_add(psi, w, Z{series[k][2], series[k][3]});
    }
    const Z u = phi - w * conj(slope) + conj(psi);
    const int lanes = std::min(Lanes<Real>::count, int(targets.size() - first));
    for (int lane = 0; lane < lanes; ++lane) velocity[first + lane] = u[lane];
  }
}

}  // namespace mlarm
