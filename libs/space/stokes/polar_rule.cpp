#include "space/stokes/polar_rule.hpp"

#include <map>
#include <mutex>

namespace mlarm::space {
namespace {

/// Each grading serves heights that are this much lower than those of the one before.
constexpr double grading_ratio = 4;
constexpr double first_height = 0.4;
constexpr Index most_grading = 7;

struct Ring {
  double theta = 0;
  double weight = 0;  ///< of sin θ dθ
};

/// Gauss's nodes in cos θ, with weights that integrate a harmonic over the chord exactly.
std::vector<Ring> singular_rings(Index count) {
  const GaussRule rule(count);
  std::vector<Ring> rings;
  for (Index i = 0; i < count; ++i) {
    double inverse_chord = 0;
    for (unsigned l = 0; l < count; ++l) inverse_chord += std::legendre(l, rule.nodes[i]);
    const double theta = std::acos(rule.nodes[i]);
    rings.push_back({theta, rule.weights[i] * inverse_chord * 2 * std::sin(theta / 2)});
  }
  return rings;
}

/// Gauss's nodes in two panels. In the cap round the pole they are even in asinh(θ/height).
std::vector<Ring> graded_rings(PolarRule rule) {
  const double height = first_height * std::pow(grading_ratio, double(1 - rule.grading));
  const double cap = std::min(0.8, 9 / double(rule.order));
  const double span = std::asinh(cap / height);
  const GaussRule inner(4 + rule.order / 8 + Index(span * (1 + double(rule.order) / 24)));
  const GaussRule outer(rule.order + 2);
  std::vector<Ring> rings;
  for (Index i = 0; i < inner.nodes.size(); ++i) {
    const double t = span * (1 - inner.nodes[i]) / 2;
    rings.push_back({height * std::sinh(t), inner.weights[i] * span / 2 * height * std::cosh(t)});
  }
  for (Index i = 0; i < outer.nodes.size(); ++i)
    rings.push_back(
        {cap + (pi - cap) * (1 - outer.nodes[i]) / 2, outer.weights[i] * (pi - cap) / 2});
  for (Ring& ring : rings) ring.weight *= std::sin(ring.theta);
  return rings;
}

}  // namespace

PolarRule PolarRule::above_surface(Index order, double height) {
  const double lower = std::log(first_height / std::max(height, 1e-30)) / std::log(grading_ratio);
  return {order, std::clamp<Index>(1 + Index(std::ceil(lower - 0.3)), 1, most_grading)};
}

template <typename Real>
const PolarTables<Real>& PolarTables<Real>::of(Index degree, PolarRule rule) {
  static std::mutex mutex;
  static std::map<std::pair<Index, PolarRule>, PolarTables> built;
  const std::scoped_lock lock(mutex);
  return built.try_emplace({degree, rule}, degree, rule).first->second;
}

template <typename Real>
PolarTables<Real>::PolarTables(Index degree, PolarRule rule) : quarter(rule.order / 2 + 1) {
  const std::vector<Ring> all =
      rule.grading == 0 ? singular_rings(rule.order + 1) : graded_rings(rule);
  rings = std::ssize(all);
  const double step = pi / 2 / double(quarter);
  for (Index m = 0; m <= degree; ++m) legendre.emplace_back(2 * rings, degree + 1 - m);
  for (Index k = 0; k < rings; ++k) {
    weights.push_back(Real(all[k].weight * step));
    sines.push_back(Real(std::sin(all[k].theta)));
    const PolarFactors factors = polar_factors(degree, all[k].theta);
    for (Index m = 0; m <= degree; ++m) {
      for (Index l = m; l <= degree; ++l) {
        // Subnormal numbers are slow, and these add nothing.
        const auto kept = [](double x) { return Real(std::abs(x) > 1e-18 ? x : 0); };
        legendre[m](2 * k, l - m) = kept(factors(index_of(l, m), value));
        legendre[m](2 * k + 1, l - m) = kept(factors(index_of(l, m), d1));
      }
    }
  }
  const std::array<Index, 4> firsts{0, 1, degree % 2 - degree, 1 - degree % 2 - degree};
  for (Index c = 0; c < 4; ++c) {
    const Index count = c < 2 ? (degree - firsts[c] + 2) / 2 : (1 - firsts[c]) / 2;
    classes[c] = {firsts[c], Matrix(quarter, count), Matrix(quarter, count)};
    for (Index j = 0; j < quarter; ++j) {
      for (Index i = 0; i < count; ++i) {
        const Index m = firsts[c] + 2 * i;
        const double phi = step * (double(j) + 0.5);
        classes[c].values(j, i) = Real(azimuthal_factor(m, phi));
        classes[c].slopes(j, i) = Real(double(-m) * azimuthal_factor(-m, phi));
      }
    }
  }
}

template struct PolarTables<float>;
template struct PolarTables<double>;

}  // namespace mlarm::space
