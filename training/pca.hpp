#pragma once

#include "model/manifest.hpp"

namespace mlarm {

/// The leading principal components of `samples`. With `parities`, one for each column, it is the
/// PCA of the samples together with their mirror images and half turns, and each mode has a parity.
PcaBasis fit_pca(const Rows& samples, Index modes, const Parities& parities = {});

/// What the networks' basis acts on, for every shape of the data set: its points for the paper's
/// model, its tangent angle's harmonics for the fast one.
Eigen::MatrixXd shape_samples(const DataSet& data);

/// The PCA coefficients of each row of `samples`.
Rows project_all(const PcaBasis& basis, const Eigen::MatrixXd& samples);

/// The novelty below which lie all but one in 500 of those of the held-out shapes.
double novelty_limit_of(std::vector<double> held_out);

/// Starts a model with this basis, and a manifest that is filled in but for what the basis tells.
void store_basis(const ModelFolder& folder, const PcaBasis& basis, const Manifest& manifest);

/// Fits the basis on the training shapes and starts a model with it. An existing model is refused
/// unless `overwrite` is set, and then loses its networks, which belong to the old basis.
/// A fast model keeps all 30 modes, whatever `modes` is.
void start_model(const DataSet& data, const ModelFolder& folder, Index modes, bool overwrite);

}  // namespace mlarm
