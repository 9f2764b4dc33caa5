#pragma once

#include "geometry/fourier.hpp"
#include "model/data_set.hpp"
#include "model/pca_basis.hpp"

/// What the `fast` networks see and predict, and how a prediction becomes a field again.
/// Everything is in the standard frame, with viscosity, bending rigidity and perimeter 1.
/// Harmonics are stored as (real, imaginary) pairs, by rising k.
namespace mlarm::fast {

using Row = Eigen::Ref<const Eigen::RowVectorXf>;

inline constexpr Index label_points = 48;
inline constexpr Index highest_harmonic = 15;  ///< all that 32 points carry
inline constexpr Index stretch_harmonics = 12;

/// The range of τ that the relaxation network knows. Below it, the flow is linear in τ.
inline constexpr double shortest_tau = 2e-6;
inline constexpr double longest_tau = 1e-3;

/// Harmonics 1 to 15 of the tangent's angle θ. They fix a shape up to position and rotation.
Eigen::VectorXd shape_features(const Spectrum& shape);
Parities feature_parities();

/// τ as the relaxation network takes it: ln τ, scaled to about [−1.6, 1.6].
float tau_feature(double tau);

/// How far PCA coefficients are from the training shapes: their root mean square in units of each
/// mode's `input_scale`.
double novelty(const Row& coefficients, const std::vector<double>& input_scale);

/// The relaxation flow over τ: the change of θ's harmonics 0 to 15 and of the centroid, each over
/// the share by which a flat membrane's wave would decay. Turning the tangents keeps the membrane
/// inextensible whatever the prediction. The layout holds τ first, then these values.
Eigen::RowVectorXf encode_relaxation(const Curve& before, const Curve& after, double tau);
Spectrum decode_relaxation(const Row& label, const Spectrum& before, double tau);
Parities relaxation_parities();
inline const LabelLayout relaxation_layout{"relaxation", 10, 1 + 2 * (highest_harmonic + 1) + 2};

/// Harmonics −15 to 15 of the resultant of the self-traction, −x_sss + σ_self x_s.
Eigen::RowVectorXf encode_traction(const Spectrum& resultant);
Spectrum decode_traction(const Row& label, Index points);
Parities traction_parities();
inline const LabelLayout traction_layout{"traction", 1, 2 * (2 * highest_harmonic + 1)};

/// The answer to a stretch rate q: the tension −(𝒫𝒯)⁻¹q, and the velocity that it induces, divided
/// by the unit tangent so that it is in tangent and normal components.
struct StretchResponse {
  Spectrum tension;
  Spectrum velocity_over_tangent;
};

/// The label is that linear map on harmonics 0 to 12 of q. Higher ones meet a flat membrane.
StretchResponse decode_response(const Row& label, const Spectrum& stretch);
Parities response_parities();
inline const LabelLayout response_layout{
    "response", 1,
    2 * (stretch_harmonics + 1) * (2 * (highest_harmonic + 1) + traction_layout.width)};

Labeller labeller();

}  // namespace mlarm::fast
