#include "stokes/image_tables.hpp"

#include "geometry/fourier.hpp"
#include "stokes/periodic_kernel.hpp"

namespace mlarm {

void ImageTables::assign(const Lattice& lattice, double side, double farthest, Index terms,
                         double separation) {
  constexpr double growth = 1.23;  // few radii occur, so that the tables of one step serve the next
  double radius = 0.41 * PeriodicKernel(lattice).shortest_period();
  while (radius < farthest + 2 * side) radius *= growth;
  const bool same_series = lattice == lattice_ && radius == radius_ && terms == terms_;
  if (same_series && side == side_ && separation == separation_) return;
  lattice_ = lattice;
  side_ = side;
  separation_ = separation;
  radius_ = radius;
  terms_ = terms;
  entries_.clear();
  if (!same_series) expand_far_images();
}

/// By Cauchy's formula, from the periodic kernel on a circle. The nearest image that the series
/// holds is twice as far away.
void ImageTables::expand_far_images() {
  const Complex corner{2 * radius_, 2 * radius_};
  translations_ = lattice_.within(-corner, corner);
  std::erase_if(translations_, [&](Complex n) { return magnitude(n) > 2 * radius_; });
  const PeriodicKernel kernel(lattice_);
  const Index samples = terms_ > 24 ? 128 : 64;
  VectorField first(samples);
  VectorField second(samples);
  constexpr double phase = 0.37;  // keeps the samples off the lattice's axes
  const double step = 2 * pi / double(samples);
  for (Index j = 0; j < samples; ++j) {
    const Complex r = std::polar(radius_, (double(j) + phase) * step);
    PeriodicKernel::Sums sums = kernel.sums(r);
    for (const Complex n : translations_) {
      const Complex inverse = std::conj(r - n) / std::norm(r - n);
      sums.first -= inverse;
      sums.second -= std::conj(r - n) * inverse * inverse;
    }
    first[j] = sums.first * radius_;
    second[j] = sums.second * radius_;
  }
  const Spectrum f = shifted(to_spectrum(first), -phase * step);
  const Spectrum g = shifted(to_spectrum(second), -phase * step);
  far_.resize(std::min(terms_ + 2, samples / 2 - 2), 2);
  for (Index m = 0; m < far_.rows(); ++m) far_.row(m) << f[m], g[m] + double(m + 2) * f[m + 2];
  std::erase(translations_, Complex{});
}

void ImageTables::add_image(Complex offset, double factor, Table& table) {
  const Complex inverse = std::conj(offset) / std::norm(offset);
  Complex term = factor * inverse;
  for (Index m = 0; m < table.rows(); ++m) {
    table(m, 0) += term;
    term *= inverse * double(m + 1);
    table(m, 1) += term * std::conj(offset);
  }
}

const ImageTables::Entry& ImageTables::at(std::pair<Index, Index> offset) {
  const double least_distance = separation_ - 1e-6;  // in box sides
  const auto [place, is_new] = entries_.try_emplace(offset);
  Entry& entry = place->second;
  if (!is_new) return entry;
  const Complex d{double(offset.first), double(offset.second)};
  const double scale = side_ / radius_;
  Eigen::ArrayX2cd series = far_;  // moved to the offset, by repeated Horner steps
  for (Index done = 0; done + 1 < series.rows(); ++done) {
    for (Index m = series.rows() - 1; m > done; --m) series.row(m - 1) += d * scale * series.row(m);
  }
  entry.table.resize(terms_, 2);
  double factor = scale;
  for (Index m = 0; m < terms_; ++m) {
    const Complex bent = std::conj(d) * scale * double(m + 1) * series(m + 1, 0);
    entry.table.row(m) << factor * series(m, 0), factor * (series(m, 1) - bent);
    factor *= -scale * double(m + 1);
  }
  entry.distance = 2 / scale - magnitude(d);
  for (std::size_t k = 0; k < translations_.size(); ++k) {
    const Complex apart = d - translations_[k] / side_;
    if (magnitude(apart) < least_distance) {
      entry.near.push_back(k);
    } else {
      add_image(apart, 1, entry.table);
      entry.distance = std::min(entry.distance, magnitude(apart));
    }
  }
  return entry;
}

}  // namespace mlarm
