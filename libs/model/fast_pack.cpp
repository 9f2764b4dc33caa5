#include "model/fast_pack.hpp"

#include "geometry/fourier.hpp"

namespace mlarm::fast {

[[gnu::noinline]] void ShapePack::assign(PackView spectrum) {
  const Index fine = fine_points(Index(spectrum.size()));
  spectrum_.assign(spectrum.begin(), spectrum.end());
  const Pack slope = to_values(spectrum, fine, 1);
  slope_.assign(slope.begin(), slope.end());
  angle_.resize(fine / 2);
  vectorised([&] {
    Pack turning = to_values(spectrum, fine, 2);
    for (Index j = 0; j < fine; ++j) {
      turning[j] = {cross(slope[j], turning[j]) / dot(slope[j], slope[j]), 0};
    }
    const Pack rate = to_spectrum(std::move(turning), fine);
    angle_[0] = {0, 0};
    for (Index k = 1; 2 * k < fine; ++k) angle_[k] = times_i(rate[k]) * (-1 / double(k));
    turn_ = {1, 0};
    phases_.fill(turn_);
    perimeter_ = 1;
  });
}

[[gnu::noinline]] void ShapePack::find_frames(const Real4& perimeter) {
  vectorised([&] {  // as in StandardFrame, c₁ becomes positive and c₋₁ negative
    perimeter_ = perimeter;
    turn_ = half_turn(-spectrum_[1] * spectrum_.back());
    const Complex4 step = turn_ * conj(spectrum_[1]) * (1 / magnitude(spectrum_[1]));
    for (Index k = 1; k <= highest_harmonic; ++k) phases_[k] = phases_[k - 1] * step;
  });
}

[[gnu::noinline]] void ShapePack::find_features(std::array<Real4, feature_count>& features) const {
  vectorised([&] {
    for (Index k = 1; k <= highest_harmonic; ++k) {
      const Complex4 standard = angle_[k] * phase(k);
      features[2 * k - 2] = standard.x;
      features[2 * k - 1] = standard.y;
    }
  });
}

[[gnu::noinline]] void ShapePack::find_unevenness(Real4& unevenness) const {
  vectorised([&] {
    Real4 least = dot(slope_[0], slope_[0]);
    Real4 most = least;
    for (std::size_t j = 0; j < slope_.size(); j += 2) {
      least = min(least, dot(slope_[j], slope_[j]));
      most = max(most, dot(slope_[j], slope_[j]));
    }
    unevenness = (sqrt(most) - sqrt(least)) * pi / perimeter_;
  });
}

template <typename Values>
Pack ShapePack::unpack(const Values& values, Index lowest, Index size) const {
  Pack spectrum(size);
  std::ranges::fill(spectrum, Complex4{0, 0});
  const Index highest = std::min(highest_harmonic, size / 2 - 1);
  for (Index k = std::max(lowest, -highest); k <= highest; ++k) {
    const Index j = 2 * (k - lowest);
    const Complex4 value = Complex4{Real4(values[j]), Real4(values[j + 1])} * conj(phase(k));
    spectrum[slot(k, size)] = value;
    if (lowest == 0) spectrum[slot(-k, size)] = k == 0 ? Complex4{value.x, 0} : conj(value);
  }
  return spectrum;
}

[[gnu::noinline]] Pack ShapePack::relaxed(PackValues label, const Real4& tau) const {
  const auto fine = Index(slope_.size());
  return vectorised([&] {
    const Pack change = unpack(label, 0, fine);
    for (Index k = 0; 2 * k < fine; ++k) {
      // Waves that the network cannot see just decay. Even 32 points carry one: harmonic 16 of θ.
      change[k] = (k > highest_harmonic ? -angle_[k] : change[k]) * decayed_share(k, tau);
      if (k > 0) change[fine - k] = conj(change[k]);
    }
    Pack turned = to_values(change, fine);
    for (Index j = 0; j < fine;
         ++j) {  // the Padé form of exp(i·turn): of modulus 1, to fifth order
      const Real4 turn = turned[j].x;
      const Complex4 half{1 - turn * turn * (1.0 / 12), 0.5 * turn};
      turned[j] = slope_[j] * (half * half) * (1 / dot(half, half));
    }
    Pack after = to_spectrum(std::move(turned), Index(spectrum_.size()));
    integrate(after);
    Moments from;
    Moments to;
    find_moments(spectrum_, slope_, from);
    find_moments(after, to_values(after, fine, 1), to);
    const Complex4 drift{Real4(label[scalar_width]), Real4(label[scalar_width + 1])};
    after[0] = from.center - to.center +
               drift * turn_ * (perimeter_ * decayed_share(0, tau) / centroid_weight);
    return after;
  });
}

[[gnu::noinline]] Pack ShapePack::traction(PackValues label) const {
  return vectorised([&] {
    Pack resultant = unpack(label, -highest_harmonic, Index(spectrum_.size()));
    for (Complex4& coefficient : resultant) coefficient = coefficient * turn_;
    return resultant;
  });
}

/// The outputs of the linear map from `First` on, which are harmonics from `Lowest` on.
template <Index First, Index Lowest>
Pack ShapePack::respond(PackValues label, PackView stretch) const {
  using Floats = Lanes<float, pack_size>;
  constexpr Index width = scalar_width + vector_width;
  const auto points = Index(stretch.size());
  std::array<Floats, stretch_width> rates;
  for (Index k = 0; k <= stretch_harmonics; ++k) {
    const Complex4 rate =
        2 * k < points ? stretch[k] * phase(k) * (1 / stretch_weight(k)) : Complex4{0, 0};
    rates[2 * k] = Floats(rate.x);
    rates[2 * k + 1] = Floats(rate.y);
  }
  std::array<Floats, 2 * (highest_harmonic + 1 - Lowest)> sums;
  sums.fill(0);
  for (Index column = 0; column < stretch_width; column += 2) {
    const PackValues real{label.first + (column * width + First) * block_size};
    const PackValues imaginary{real.first + width * block_size};
    for (Index j = 0; j < Index(sums.size()); ++j) {
      sums[j] = sums[j] + rates[column] * real[j] + rates[column + 1] * imaginary[j];
    }
  }
  return unpack(sums, Lowest, points);
}

[[gnu::noinline]] Pack ShapePack::tension(PackValues label, PackView stretch) const {
  const auto points = Index(stretch.size());
  return vectorised([&] {
    Pack tension = respond<0, 0>(label, stretch);
    for (Complex4& coefficient : tension) coefficient = coefficient * (1 / tension_weight);
    for (Index k = stretch_harmonics + 1; 2 * k < points; ++k) {
      for (const Index j : {k, points - k}) tension[j] += stretch[j] * (4 / (2 * pi * double(k)));
    }
    return tension;
  });
}

[[gnu::noinline]] Pack ShapePack::velocity_over_tangent(PackValues label, PackView stretch) const {
  const auto points = Index(stretch.size());
  return vectorised([&] {
    Pack velocity = respond<scalar_width, -highest_harmonic>(label, stretch);
    for (Index k = stretch_harmonics + 1; 2 * k < points; ++k) {
      velocity[k] += times_i(stretch[k]) * (1 / (2 * pi * double(k)));
      velocity[points - k] -= times_i(stretch[points - k]) * (1 / (2 * pi * double(k)));
    }
    return velocity;
  });
}

[[gnu::noinline]] Pack ShapePack::stretch_rate(PackView velocity) const {
  Pack rate = to_values(velocity, Index(slope_.size()), 1);
  vectorised([&] {
    const Real4 scale = 4 * pi * pi / (perimeter_ * perimeter_);
    for (std::size_t j = 0; j < rate.size(); ++j) rate[j] = {dot(slope_[j], rate[j]) * scale, 0};
  });
  return to_spectrum(std::move(rate), Index(velocity.size()));
}

[[gnu::noinline]] Pack ShapePack::along_tangent(PackView factor) const {
  Pack product = to_values(factor, Index(slope_.size()));
  vectorised([&] {
    const Real4 scale = 2 * pi / perimeter_;
    for (std::size_t j = 0; j < product.size(); ++j) product[j] = product[j] * slope_[j] * scale;
  });
  return to_spectrum(std::move(product), Index(factor.size()));
}

}  // namespace mlarm::fast
