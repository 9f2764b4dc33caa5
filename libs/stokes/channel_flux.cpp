#include "stokes/channel_flux.hpp"

#include "geometry/fourier.hpp"
#include "geometry/open_curve.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// The weights of the velocities on an open curve that give the mean over x of the stream function,
/// less its value at the point `anchor`.
VectorField stream_weights(const Curve& curve, double advance, Index anchor) {
  const VectorField slope = slope_of(curve, advance);
  VectorField shares = slope.real().cast<Complex>() * (2 * pi / (advance * double(curve.size())));
  shares[anchor] -= 1;
  return imaginary_unit * slope * to_values(integrated(to_spectrum(shares))).real();
}

}  // namespace

ChannelFlux::ChannelFlux(const std::vector<Wall>& walls, const Lattice& lattice)
    : kernel_(lattice), length_(lattice.along.real()), sides_{walls[0], walls[1]} {
  std::vector<VectorField> curves;
  std::vector<VectorField> weights;
  for (const Wall& wall : walls) {
    curves.push_back(wall.curve);
    weights.emplace_back(VectorField::Zero(wall.curve.size()));
  }
  const Eigen::ArrayXcd points = joined(curves);
  of_a_ = of_b_ = VectorField::Zero(points.size());
  for (std::size_t k = 0; k < 2; ++k) {
    const Wall& side = walls[k];
    const double up = k == 0 ? -1 : 1;
    Index anchor = 0;
    lines_.at(k) = up * (up * side.curve.imag()).maxCoeff(&anchor);
    add_area_integrals(side, points);
    if (is_flat(side.curve)) continue;
    const Index n = side.curve.size();
    const Curve line = Curve::NullaryExpr(n, [&](Index j) {
      return side.curve[anchor] + side.advance * double(j - anchor) / double(n);
    });
    weights[k] = up * stream_weights(side.curve, side.advance, anchor);
    weights.emplace_back(-up * stream_weights(line, side.advance, anchor));
    gauges_ = joined({gauges_, line});
  }
  weights_ = joined(weights);
  const Index first_obstacle = walls[0].curve.size() + walls[1].curve.size();
  for (Index j = first_obstacle; j < points.size(); ++j)
    of_b_[j] += 2 * pi * points[j].real() / length_;  // see `of_particles`
}

/// With c the kernel's first sum and h = Im r, a dipole's x velocity is Re[(2A + B̄)c + 2iA·h·c′].
/// For a holomorphic f, the integral of f·g′(h) over the channel is −∮ f·g(h) dz, which is smooth
/// even for a dipole on the wall.
void ChannelFlux::add_area_integrals(const Wall& side, const Eigen::ArrayXcd& points) {
  const VectorField element =
      slope_of(side.curve, side.advance) * (2 * pi / double(side.curve.size()));
  const bool flat = is_flat(side.curve);
  parallel_for(points.size(), [&](Index j) {
    Complex plain{
        0,
        flat ? std::copysign(pi, side.advance) * std::abs((side.curve[0] - points[j]).imag()) : 0};
    Complex bent = 0;
    for (Index m = 0; !flat && m < element.size(); ++m) {
      const Complex r = side.curve[m] - points[j];
      if (r == Complex{}) {
        plain -= element[m].imag();
        bent += imaginary_unit * element[m].imag() * element[m].imag() / element[m];
        continue;
      }
      const PeriodicKernel::Sums sums = kernel_.sums(r);
      plain -= sums.first * r.imag() * element[m];
      bent -= (sums.second - sums.first) * (r.imag() / 2) * element[m];
    }
    of_a_[j] += (2.0 * plain + bent) / length_;
    of_b_[j] += plain / length_;
  });
}

double ChannelFlux::of_walls(const Dipoles& dipoles) const {
  return (dipoles.a * of_a_ + dipoles.b.conjugate() * of_b_).real().sum();
}

double ChannelFlux::of_dipoles(std::span<const Complex> incident, const Dipoles& dipoles) const {
  const double inner = ((2 * dipoles.a.imag() - dipoles.b.imag()) *
                        (lines_[0] + lines_[1] - 2 * dipoles.position.imag()))
                           .sum();
  return inner * pi / length_ +
         dot(VectorField::Map(incident.data(), weights_.size()), weights_).sum();
}

double ChannelFlux::of_particles(std::span<const Complex> incident,
                                 const Dipoles& particles) const {
  // The sources of a double layer carry fluid across their body, and the flow rate counts that too.
  return of_dipoles(incident, particles) +
         (particles.b.real() * particles.position.real()).sum() * 2 * pi / length_;
}

double ChannelFlux::between_lines(Complex pole) const {
  return -(std::pow(lines_[0] - pole.imag(), 2) + std::pow(lines_[1] - pole.imag(), 2)) /
         (4 * length_);
}

std::pair<Complex, double> ChannelFlux::of_poles(Complex pole,
                                                 const Eigen::ArrayXcd& points) const {
  const Complex rotlet{0, 0.25 / pi};
  Complex of_force = between_lines(pole);
  VectorField turning(points.size());
  for (Index j = 0; j < points.size(); ++j) {
    const auto [of_x, of_y] = kernel_.stokeslets(points[j] - pole);
    of_force += Complex{dot(of_x, weights_[j]), dot(of_y, weights_[j])};
    turning[j] = kernel_.sums(points[j] - pole).velocity(0, rotlet);
  }
  const auto one = [](Complex value) { return VectorField::Constant(1, value); };
  return {of_force, of_dipoles(span_of(turning), {one(pole), one(0), one(rotlet)})};
}

double ChannelFlux::of_profile(const std::function<double(double)>& speed) const {
  double flux = 0;
  for (const Wall& side : sides_) {
    const ScalarField stream = side.curve.imag().unaryExpr([&](double y) {  // by Simpson's rule
      const double from = lines_[0];
      return (y - from) * (speed(from) + 4 * speed((from + y) / 2) + speed(y)) / 6;
    });
    flux -= (stream * slope_of(side.curve, side.advance).real()).mean() * 2 * pi / length_;
  }
  return flux;
}

}  // namespace mlarm
