#include "space/surface/harmonics.hpp"

#include "support/memo.hpp"

namespace mlarm::space {
namespace {

/// Of a coordinate of the label, the one coefficient. Those of degree 1 are y, z and x.
const double coordinate_in_series = std::sqrt(4 * pi / 3);
constexpr std::array<Index, 3> row_of_coordinate{3, 1, 2};

/// The constants of the recurrence in l, for each (l, m) with 0 ≤ m ≤ l.
struct Recurrence {
  explicit Recurrence(Index degree) : terms(count_of(degree)) {
    for (Index l = 1; l <= degree; ++l) {
      const auto n = double(l);
      for (Index m = 0; m < l; ++m) {
        const double rise = std::sqrt((4 * n * n - 1) / double(l * l - m * m));
        const double before = m + 1 < l ? rise / terms[index_of(l - 1, m)].rise : 0;
        terms[index_of(l, m)] = {rise, before, (2 * n + 1) / rise};
      }
      terms[index_of(l, l)].rise = std::sqrt((2 * n + 1) / (l == 1 ? 1 : 2 * n));
    }
  }

  struct Term {
    double rise = 0;
    double before = 0;
    double slope = 0;
  };
  std::vector<Term> terms;
};

using SixFactors = Eigen::Matrix<double, up_to_second, 1>;

/// Calls `use(l, m, factors)` for m ≥ 0, with l running fastest.
template <typename Use>
void for_each_harmonic(Index degree, double theta, const Use& use) {
  constexpr double nearest_to_pole = 1e-6;  // the second derivatives lose digits as 1/θ²
  theta = std::clamp(theta, nearest_to_pole, pi - nearest_to_pole);
  const auto& terms = table_for_size<Recurrence>(degree).terms;
  const double cosine = std::cos(theta);
  const double sine = std::sin(theta);
  const double over_sine = 1 / sine;
  const double cotangent = cosine * over_sine;
  double diagonal = 1 / one_in_series;
  for (Index m = 0; m <= degree; ++m) {
    if (m > 0) diagonal *= sine * terms[index_of(m, m)].rise;
    const double wave = double(m) * over_sine;
    double now = diagonal;
    double last = 0;
    for (Index l = m; l <= degree; ++l) {
      const auto& term = terms[index_of(l, m)];
      if (l > m) last = std::exchange(now, term.rise * cosine * now - term.before * last);
      const double slope = double(l) * cotangent * now - term.slope * over_sine * last;
      const double across = cotangent * slope - wave * wave * now;
      use(l, m,
          SixFactors{now, slope, wave * now, -double(l * (l + 1)) * now - across,
                     wave * (slope - cotangent * now), across});
    }
  }
}

}  // namespace

Series linear_series(const Tensor& map) {
  Series series = Series::Zero(count_of(1), 3);
  series(row_of_coordinate, Eigen::all) = coordinate_in_series * map.transpose();
  return series;
}

Tensor linear_part(const Series& series) {
  return series(row_of_coordinate, Eigen::all).transpose() / coordinate_in_series;
}

GaussRule::GaussRule(Index count) : nodes(count), weights(count) {
  const auto n = unsigned(count);
  for (Index i = 0; i < count; ++i) {
    double x = std::cos(pi * (double(i) + 0.75) / (n + 0.5));
    double slope = 1;
    for (int newton = 0; newton < 6; ++newton) {
      const double here = std::legendre(n, x);
      slope = n * (std::legendre(n - 1, x) - x * here) / (1 - x * x);
      x -= here / slope;
    }
    nodes[i] = x;
    weights[i] = 2 / ((1 - x * x) * slope * slope);
  }
}

PolarFactors polar_factors(Index degree, double theta) {
  PolarFactors factors = PolarFactors::Zero(count_of(degree), up_to_second);
  for_each_harmonic(degree, theta, [&](Index l, Index m, const SixFactors& each) {
    factors.row(index_of(l, m)) = each;
  });
  return factors;
}

Label Label::toward(const Vector& direction) {
  return {std::atan2(direction.head<2>().norm(), direction.z()),
          std::atan2(direction.y(), direction.x())};
}

Tensor Label::frame() const {
  const double c = std::cos(theta);
  const double s = std::sin(theta);
  const double x = std::cos(phi);
  const double y = std::sin(phi);
  return Tensor{{c * x, -y, s * x}, {c * y, x, s * y}, {-s, 0, c}};
}

Eigen::VectorXd harmonics_at(Index degree, Label label) {
  Eigen::VectorXd values(count_of(degree));
  const std::complex<double> turn = std::polar(1.0, label.phi);
  std::complex<double> wave = 1;
  for_each_harmonic(degree, label.theta, [&](Index l, Index m, const SixFactors& each) {
    if (l == m && m > 0) wave *= turn;
    values[index_of(l, -m)] = each[value] * wave.imag();
    values[index_of(l, m)] = each[value] * wave.real();
  });
  return values;
}

Jet jet_at(const Series& series, Label label) {
  const Index degree = degree_of(series);
  const std::complex<double> turn = std::polar(1.0, label.phi);
  std::complex<double> wave = 1;
  Jet jet = Jet::Zero();
  Jet of_cosine = jet;
  Jet of_sine = jet;
  for_each_harmonic(degree, label.theta, [&](Index l, Index m, const SixFactors& each) {
    of_cosine.noalias() += each * series.row(index_of(l, m));
    of_sine.noalias() += each * series.row(index_of(l, -m));
    if (l < degree) return;
    for (Index d = 0; d < up_to_second; ++d) {
      const std::complex<double> own = is_odd_in_phi(d) ? wave * std::complex(0.0, 1.0) : wave;
      jet.row(d) += own.real() * of_cosine.row(d) + own.imag() * of_sine.row(d);
    }
    wave *= turn;
    of_cosine = of_sine = Jet::Zero();
  });
  return jet;
}

}  // namespace mlarm::space
