#pragma once

#include "geometry/pack.hpp"
#include "model/fast_labels.hpp"

/// The features and the decodings of fast_labels.hpp, on a pack of shapes. The functions there call
/// these.
namespace mlarm::fast {

/// Networks take and give their values for a block of samples at a time, as [value][sample].
inline constexpr std::size_t block_size = Lanes<float>::count;

/// One pack's part of such a block.
struct PackValues {
  Lanes<float, pack_size> operator[](Index j) const {
    return Lanes<float, pack_size>::load(first + j * block_size);
  }

  const float* first;
};

inline constexpr Index feature_count = 2 * highest_harmonic;

/// Four shapes, with all that decoding needs of them. Arguments and results are spectra in the
/// shapes' own frames; features and labels are in the standard frame.
///
/// The networks are exactly symmetric, so any of a shape's four standard frames gives the same
/// answer, and no mirror image is needed.
class ShapePack {
 public:
  /// The shapes are taken to be in their standard frames, until `find_frames`.
  void assign(PackView spectrum);
  void find_frames(const Real4& perimeter);

  void find_features(std::array<Real4, feature_count>& features) const;

  /// Half the range of the point spacing, over its mean.
  void find_unevenness(Real4& unevenness) const;

  Pack relaxed(PackValues label, const Real4& tau) const;

  /// The self-traction's resultant, in units of κ/L².
  Pack traction(PackValues label) const;

  /// The two parts of `StretchResponse`, in units of μL and of L.
  Pack tension(PackValues label, PackView stretch) const;
  Pack velocity_over_tangent(PackValues label, PackView stretch) const;

  /// x_s · u_s.
  Pack stretch_rate(PackView velocity) const;

  /// The product of a field and the unit tangent.
  Pack along_tangent(PackView factor) const;

  PackView spectrum() const { return spectrum_; }
  const Real4& perimeter() const { return perimeter_; }

 private:
  /// e^{ik·shift}, which takes harmonic k to the standard frame's parameter.
  Complex4 phase(Index k) const { return k < 0 ? conj(phases_[-k]) : phases_[k]; }

  /// Harmonics from `lowest` to the highest, as a spectrum of `size`.
  /// With `lowest` 0 the field is real.
  template <typename Values>
  Pack unpack(const Values& values, Index lowest, Index size) const;

  template <Index First, Index Lowest>
  Pack respond(PackValues label, PackView stretch) const;

  std::vector<Complex4> spectrum_;
  std::vector<Complex4> slope_;  ///< z_α on the fine grid
  std::vector<Complex4> angle_;  ///< the harmonics k ≥ 0 of θ − α, but for its mean
  std::array<Complex4, highest_harmonic + 1> phases_;
  Complex4 turn_;
  Real4 perimeter_;
};

// The scalings that encoding and decoding share.

inline constexpr Index scalar_width = 2 * (highest_harmonic + 1);
inline constexpr Index vector_width = 2 * (2 * highest_harmonic + 1);
inline constexpr Index stretch_width = 2 * (stretch_harmonics + 1);

inline Index fine_points(Index points) { return std::max<Index>(64, product_points(points)); }

/// A wave of harmonic k on a flat membrane decays at the rate (2πk)³/4. On a closed membrane no
/// mode is much slower than that for k = 3.
template <typename Real>
Real decayed_share(Index k, const Real& tau) {
  const double wavenumber = 2 * pi * double(std::max<Index>(k, 3));
  const Real decay = tau * (wavenumber * wavenumber * wavenumber / 4);
  return decay / (1 + decay);
}

/// Slow migration adds up the centroid's errors over thousands of steps, so they weigh more.
inline constexpr double centroid_weight = 30;

/// Background flows are smooth, so the low harmonics of the stretch rate weigh more.
constexpr double stretch_weight(Index k) { return 1 / (1 + double(k * k) / 9); }

/// Tension and velocity are then of one size.
inline constexpr double tension_weight = 0.25;

}  // namespace mlarm::fast
