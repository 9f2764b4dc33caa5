#include "training/pca.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "model/block_labels.hpp"
#include "model/fast_labels.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

struct Mode {
  double variance;
  Parity parity;
  Eigen::RowVectorXd direction;
};

/// The principal components among `columns`, about `mean`.
void add_modes(const Rows& samples, const Eigen::RowVectorXd& mean,
               const std::vector<Index>& columns, Parity parity, std::vector<Mode>& modes) {
  constexpr Index block = 4096;
  const auto size = Index(columns.size());
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(size, size);
  for (Index first = 0; first < samples.rows(); first += block) {
    const auto rows = Eigen::seqN(first, std::min(block, samples.rows() - first));
    Eigen::MatrixXd centred = samples(rows, columns).cast<double>();
    centred.rowwise() -= Eigen::RowVectorXd(mean(columns));
    covariance.noalias() += centred.transpose() * centred;
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(covariance / double(samples.rows()));
  for (Index j = 0; j < size; ++j) {
    Eigen::RowVectorXd direction = Eigen::RowVectorXd::Zero(samples.cols());
    direction(columns) = solver.eigenvectors().col(j).transpose();
    modes.push_back({std::max(0.0, solver.eigenvalues()[j]), parity, direction});
  }
}

}  // namespace

PcaBasis fit_pca(const Rows& samples, Index modes, const Parities& parities) {
  PcaBasis basis;
  basis.mean = Eigen::RowVectorXd::Zero(samples.cols());
  for (Index i = 0; i < samples.rows(); ++i) basis.mean += samples.row(i).cast<double>();
  basis.mean /= double(samples.rows());
  std::vector<Mode> all;
  for (Parity parity = 0; parity < parity_count; ++parity) {
    std::vector<Index> columns;
    for (Index j = 0; j < samples.cols(); ++j) {
      if ((parities.empty() ? 0 : parities[j]) == parity) columns.push_back(j);
    }
    if (parity != 0) basis.mean(columns).setZero();
    if (!columns.empty()) add_modes(samples, basis.mean, columns, parity, all);
  }
  std::ranges::stable_sort(all, std::greater<>(), &Mode::variance);
  basis.components.resize(modes, samples.cols());
  basis.variance.resize(samples.cols());
  for (Index j = 0; j < samples.cols(); ++j) basis.variance[j] = all[j].variance;
  for (Index j = 0; j < modes; ++j) {
    basis.components.row(j) = all[j].direction;
    basis.parities.push_back(all[j].parity);
  }
  return basis;
}

Eigen::MatrixXd shape_samples(const DataSet& data) {
  const std::vector<Curve> shapes = data.shapes();
  const auto sample = [&](const Curve& shape) {
    if (data.kind() == "block") return block::shape_features(shape);
    return data.kind() == "fast" ? fast::shape_features(to_spectrum(shape)) : stacked(shape);
  };
  Eigen::MatrixXd samples(shapes.size(), sample(shapes[0]).size());
  Progress progress("reading shapes");
  for (Index i = 0; i < samples.rows(); ++i) {
    samples.row(i) = sample(shapes[i]);
    progress.update(double(i + 1) / double(samples.rows()));
  }
  return samples;
}

Rows project_all(const PcaBasis& basis, const Eigen::MatrixXd& samples) {
  const Eigen::MatrixXd coefficients =
      (samples.rowwise() - basis.mean) * basis.components.transpose();
  return coefficients.cast<float>();
}

double novelty_limit_of(std::vector<double> held_out) {
  constexpr double share_within = 0.998;
  std::ranges::sort(held_out);
  return held_out[std::size_t(share_within * double(held_out.size() - 1))];
}

void store_basis(const ModelFolder& folder, const PcaBasis& basis, const Manifest& manifest) {
  std::filesystem::remove(folder.manifest_file());  // it may be damaged
  folder.update([&](Manifest& stored) {
    write_atomically(folder.basis_file(), [&](const Path& path) { basis.save(path); });
    stored = manifest;
    stored.basis_sha256 = sha256(read_bytes(folder.basis_file()));
    stored.modes = basis.modes();
    stored.energy = basis.energy();
  });
}

void start_model(const DataSet& data, const ModelFolder& folder, Index modes, bool overwrite) {
  prepare_output(folder.manifest_file(), overwrite);
  const bool is_paper = data.kind() == "paper";
  const Eigen::MatrixXd samples = shape_samples(data);
  const Rows training = samples(data.with_role(Role::training), Eigen::indexing::all).cast<float>();
  const Parities parities =
      data.kind() == "block" ? block::feature_parities() : fast::feature_parities();
  const PcaBasis basis =
      is_paper ? fit_pca(training, modes) : fit_pca(training, samples.cols(), parities);
  if (basis.modes() >= training.rows()) {
    throw InputError("{}: too few training shapes for {} modes", data.path().string(),
                     basis.modes());
  }
  const Eigen::RowVectorXd deviation = basis.deviation();
  const Eigen::MatrixXd held_out = samples(data.with_role(Role::held_out), Eigen::indexing::all);
  const Rows coefficients = project_all(basis, held_out);
  Manifest manifest;
  manifest.kind = data.kind();
  manifest.reduced_area = data.reduced_area();
  manifest.reduced_area_spread = data.reduced_area_spread();
  manifest.data_checksum = data.checksum();
  manifest.data_shapes = std::int64_t(data.size());
  manifest.input_scale.assign(deviation.begin(), deviation.end());
  if (!is_paper) {
    manifest.novelty_limit = novelty_limit_of(parallel_map(coefficients.rows(), [&](Index i) {
      return double(fast::novelty(coefficients.row(i), manifest.input_scale));
    }));
  }
  store_basis(folder, basis, manifest);
  const Eigen::MatrixXd lost =
      (held_out.rowwise() - basis.mean) - coefficients.cast<double>() * basis.components;
  fmt::print(
      "{} modes hold {:.5f} % of the energy; held-out shapes lose {:.2g} (rms) in each value\n"
      "wrote {}\n",
      basis.modes(), 100 * basis.energy(), lost.norm() / std::sqrt(double(lost.size())),
      folder.manifest_file().string());
}

}  // namespace mlarm
