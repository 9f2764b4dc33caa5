#pragma once

// Internal: this header may change in any release.

#include "model/pca_basis.hpp"
#include "vesicle/approximate_inverse.hpp"

/// What the `block` network sees and predicts: the correction of an `ApproximateInverse`, from the
/// PCA coefficients of its shape features and from its balance.
namespace mlarm::block {

inline constexpr Index balance_width = 3;
inline constexpr Index correction_width = ApproximateInverse::correction_size;

/// A label holds the features of a random balance, and then the correction, column by column.
inline const LabelLayout layout{"inverse", 1, balance_width + correction_width};

Eigen::VectorXd shape_features(const Curve& shape);

/// The stiffness, the tautness and the contrast, each scaled to about [−2, 2].
std::array<float, balance_width> balance_features(const ApproximateInverse::Balance& balance);

/// Whether the labels reach this far.
bool covers(const ApproximateInverse::Balance& balance);

Parities feature_parities();
Parities correction_parities();

Labeller labeller();

}  // namespace mlarm::block
