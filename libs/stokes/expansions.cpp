#include "stokes/expansions.hpp"

#include <array>

// Moving the centre from c to c′ also changes ψ, by −conj(c′ − c)·φ′. Measuring z from a nearby
// centre keeps the large terms z·conj(φ′) and ψ from cancelling.

namespace mlarm {
namespace {

/// Re φ, Im φ, Re ψ, Im ψ: one vector for the translation's real matrix to act on.
using Packed = Eigen::Array4d;
using Terms = std::array<Expansions::Term, Expansions::most_terms>;

}  // namespace

Expansions::Expansions(int terms) : terms_(terms), binomial_(Eigen::MatrixXd::Ones(terms, terms)) {
  for (int k = 1; k < terms; ++k) {
    for (int l = 1; l < terms; ++l) binomial_(k, l) = binomial_(k - 1, l) + binomial_(k, l - 1);
  }
}

void Expansions::gather(const Cluster& cluster, Complex position, Complex a, Complex b,
                        Term* multipole) const {
  const Complex w = (position - cluster.center) / cluster.radius;
  Complex phi = a;             // A wᵏ
  Complex psi = std::conj(b);  // B̄ wᵏ − k A w̄ wᵏ⁻¹
  for (int k = 0; k < terms_; ++k) {
    multipole[k].phi += phi;
    multipole[k].psi += psi;
    psi = psi * w - phi * std::conj(w);
    phi *= w;
  }
}

[[gnu::noinline]] void Expansions::shift_multipole(const Cluster& child, const Term* series,
                                                   const Cluster& parent, Term* multipole) const {
  const Complex shift = (child.center - parent.center) / parent.radius;
  Terms moved;
  double scale = 1;
  for (int k = 0; k < terms_; ++k, scale *= child.radius / parent.radius) {
    moved[k] = {series[k].phi * scale, series[k].psi * scale};
    if (k > 0) moved[k].psi -= std::conj(shift) * double(k) * moved[k - 1].phi;
  }
  for (int row = 1; row < terms_; ++row) {  // Pascal's triangle
    for (int k = terms_ - 1; k >= row; --k) {
      moved[k].phi += shift * moved[k - 1].phi;
      moved[k].psi += shift * moved[k - 1].psi;
    }
  }
  for (int k = 0; k < terms_; ++k) {
    multipole[k].phi += moved[k].phi;
    multipole[k].psi += moved[k].psi;
  }
}

void Expansions::translate(const Cluster& source, const Term* multipole, int terms,
                           const Cluster& target, Term* local) const {
  const Complex apart = target.center - source.center;
  const Complex inverse = std::conj(apart) / dot(apart, apart);
  const Complex recentre = std::conj(apart) * inverse;
  std::array<Packed, most_terms> scaled;
  Complex power = 1;
  Complex last_phi = 0;
  for (int k = 0; k < terms; ++k, power *= source.radius * inverse) {
    const Complex phi = multipole[k].phi * power;
    const Complex psi = multipole[k].psi * power + recentre * double(k) * last_phi;
    scaled[k] = {phi.real(), phi.imag(), psi.real(), psi.imag()};
    last_phi = phi;
  }
  power = inverse;
  for (int l = 0; l < terms; ++l, power *= -target.radius * inverse) {
    Packed sum = Packed::Zero();
    // Terms of a higher total degree are below the error of the truncation.
    for (int k = 0; k < terms - l; ++k) sum += binomial_(k, l) * scaled[k];
    local[l].phi += Complex{sum[0], sum[1]} * power;
    local[l].psi += Complex{sum[2], sum[3]} * power;
  }
}

[[gnu::noinline]] void Expansions::shift_local(const Cluster& parent, const Term* series,
                                               const Cluster& child, Term* local) const {
  const Complex shift = (child.center - parent.center) / parent.radius;
  Terms moved;
  std::copy_n(series, terms_, moved.begin());
  for (int row = 0; row + 1 < terms_; ++row) {  // Horner's scheme, repeated
    for (int k = terms_ - 2; k >= row; --k) {
      moved[k].phi += shift * moved[k + 1].phi;
      moved[k].psi += shift * moved[k + 1].psi;
    }
  }
  double scale = 1;
  for (int k = 0; k < terms_; ++k, scale *= child.radius / parent.radius) {
    const Complex slope = k + 1 < terms_ ? double(k + 1) * moved[k + 1].phi : 0;
    local[k].phi += moved[k].phi * scale;
    local[k].psi += (moved[k].psi - std::conj(shift) * slope) * scale;
  }
}

void Expansions::evaluate(const Cluster& cluster, const Term* local,
                          std::span<const Complex> targets, Complex* velocity) const {
  for (const Complex z : targets) {
    const Complex w = (z - cluster.center) / cluster.radius;
    Complex phi = 0;
    Complex slope = 0;
    Complex psi = 0;
    for (int k = terms_ - 1; k >= 0; --k) {
      slope = slope * w + phi;
      phi = phi * w + local[k].phi;
      psi = psi * w + local[k].psi;
    }
    *velocity++ += phi - w * std::conj(slope) + std::conj(psi);
  }
}

}  // namespace mlarm
