#pragma once

#include <array>

#include "geometry/fourier.hpp"
#include "model/network.hpp"
#include "model/pca_basis.hpp"

/// What the paper's networks predict, and how a prediction becomes a field again. Everything is in
/// the standard frame, with viscosity, bending rigidity and perimeter 1.
namespace mlarm::paper {

inline constexpr Index label_points = 96;
inline constexpr int velocity_modes = 24;  ///< N_f

/// The values of τ = κΔt/(μL³) that have an R-MLP.
inline constexpr std::array<double, 5> relaxation_steps{1e-5, 5e-5, 1e-4, 5e-4, 1e-3};

/// The change of shape over one semi-implicit Euler step: all x, then all y.
inline const LabelLayout relaxation_layout{"relaxation", relaxation_steps.size(), 2 * label_points};
/// 𝓜φ and 𝓜(iφ) for φ = e^{ikα}, each as x and y at 24 points.
inline const LabelLayout advection_layout{"advection", velocity_modes, 96};
/// Tφ and T(iφ), each at 48 points.
inline const LabelLayout tension_layout{"tension", velocity_modes, 96};
/// The real parts of harmonics 0 to 31 of σ_self, then the imaginary parts.
inline const LabelLayout self_tension_layout{"self_tension", 1, 64};

/// The harmonic k of a mode, counted from 0 in FFT order: 0, 1, …, 11, −12, …, −1.
inline Index mode_harmonic(int mode) {
  return 2 * mode < velocity_modes ? mode : mode - velocity_modes;
}

Labeller labeller();

/// The derivative of a slice of a label with respect to the PCA coefficients, at the mean shape.
Linear linearised(const LabelLayout& layout, std::size_t slice, const PcaBasis& basis,
                  double reduced_area);

using Row = Eigen::Ref<const Eigen::RowVectorXf>;

Eigen::RowVectorXf encode_self_tension(const Spectrum& tension);
Spectrum decode_self_tension(const Row& label);

/// The sum of the modes' responses to `velocity`. `label(mode)` gives a mode's row.
Spectrum decode_advection(const std::function<Row(int)>& label, const Spectrum& velocity);
Spectrum decode_tension(const std::function<Row(int)>& label, const Spectrum& velocity);

}  // namespace mlarm::paper
