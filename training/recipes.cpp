#include "training/recipes.hpp"

#include <algorithm>

#include "model/block_labels.hpp"
#include "model/fast_labels.hpp"
#include "model/paper_labels.hpp"
#include "support/error.hpp"
#include "training/pca.hpp"

namespace mlarm {
namespace {

Samples rows_of(const Samples& all, const std::vector<Index>& rows) {
  return {all.inputs(rows, Eigen::indexing::all), all.targets(rows, Eigen::indexing::all)};
}

/// Moves each row that lies unusually far from the mean towards it, so that a few large rows do not
/// decide the principal components.
Rows without_outliers(const Rows& rows) {
  const Eigen::RowVectorXf mean = rows.colwise().mean();
  Rows result = rows.rowwise() - mean;
  const Eigen::ArrayXf distances = result.rowwise().norm();
  Eigen::ArrayXf sorted = distances;
  std::sort(sorted.begin(), sorted.end());
  result.array().colwise() *= (sorted[sorted.size() / 2] / distances).min(1);
  result.rowwise() += mean;
  return result;
}

/// The way from raw samples to those that a network is fitted on, and from that network back.
/// Inputs get unit deviation. Targets lose their mean, are compressed by PCA if `modes` is not
/// zero, and share one scale, so that the loss stays the error in the label itself.
class Scaling {
 public:
  Scaling(const Rows& targets, Eigen::RowVectorXf input_scale, Index modes, Parities parities = {})
      : input_scale_(std::move(input_scale)), parities_(std::move(parities)) {
    if (modes > 0) {
      const PcaBasis basis = fit_pca(targets, modes, parities_);
      mean_ = basis.mean.cast<float>();
      components_ = basis.components.cast<float>();
      parities_ = basis.parities;
    } else {
      // Symmetric networks keep the mean: their loss is relative to the whole label.
      mean_ = targets.colwise().mean() * (parities_.empty() ? 1.0F : 0.0F);
    }
    const Rows centred = compressed(targets);
    output_scale_ = float(std::sqrt(centred.cast<double>().squaredNorm() / double(centred.size())));
  }

  Samples scaled(const Samples& raw) const {
    return {raw.inputs * input_scale_.cwiseInverse().asDiagonal(),
            compressed(raw.targets) * (output_scale_ > 0 ? 1 / output_scale_ : 0)};
  }

  const Parities& parities() const { return parities_; }

  /// The network from raw inputs to raw targets.
  Network unscaled(Network network) const {
    network.layers.front().weight *= input_scale_.cwiseInverse().asDiagonal();
    network.layers.back().weight *= output_scale_;
    network.layers.back().bias *= output_scale_;
    if (network.skip)
      network.skip->weight *= (output_scale_ * input_scale_.cwiseInverse()).asDiagonal();
    if (components_.size() == 0) {
      network.layers.back().bias += mean_;
      return network;
    }
    network.expand = {components_.transpose(), mean_};
    if (network.skip) network.skip = {components_.transpose() * network.skip->weight, 0 * mean_};
    return network;
  }

  /// With its record: `fitted.network` is unscaled by now.
  TrainedNetwork assessed(const Fitted& fitted, const Samples& held_out,
                          const FitOptions& options) const {
    const Network& network = fitted.network;
    constexpr float tiny = 1e-30F;  // a translation's label and prediction are both exactly zero
    const Eigen::ArrayXf errors = (network(held_out.inputs) - held_out.targets).rowwise().norm();
    if (!errors.allFinite()) throw std::runtime_error("training diverged");
    Eigen::ArrayXf relative = errors / (held_out.targets.rowwise().norm().array() + tiny);
    std::sort(relative.begin(), relative.end());
    return {network,
            {"", network.widths(), network.activation, output_scale_, fitted.epochs,
             std::int64_t(options.seed), errors.matrix().norm() / (held_out.targets.norm() + tiny),
             relative[relative.size() / 2]}};
  }

 private:
  Rows compressed(const Rows& targets) const {
    if (components_.size() == 0) return targets.rowwise() - mean_;
    return Linear{components_, -mean_ * components_.transpose()}(targets);
  }

  Eigen::RowVectorXf input_scale_;
  Parities parities_;
  Eigen::RowVectorXf mean_;
  Rows components_;
  float output_scale_ = 0;
};

struct PaperDesign {
  LabelLayout layout;
  std::vector<Index> hidden;
  bool compressed = false;  ///< the last layer is as wide as the PCA basis, as the R-MLP's is
  bool stiff = false;       ///< the label answers strongly to short waves
};

/// The library has few short waves, so a network cannot learn from it how stiffly they act, and in
/// a crowd they would grow. A stiff label's linear part about the mean shape is therefore computed,
/// and the network learns the rest, from inputs in which the smallest modes stay small.
TrainedNetwork train_paper(const Corpus& corpus, const PaperDesign& design, std::size_t slice,
                           const FitOptions& options) {
  constexpr float least_scale = 0.05F;  // of the first mode's
  const Samples all{corpus.coefficients, corpus.labels(design.layout, slice)};
  Samples rest = all;
  Eigen::RowVectorXf input_scale = corpus.basis.deviation().cast<float>();
  std::optional<Linear> linear_part;
  if (design.stiff) {
    linear_part = paper::linearised(design.layout, slice, corpus.basis, corpus.reduced_area());
    rest.targets -= (*linear_part)(all.inputs);
    input_scale = input_scale.cwiseMax(least_scale * input_scale[0]);
  }
  const Samples training = rows_of(rest, corpus.training);
  const Scaling scaling(training.targets, input_scale,
                        design.compressed ? corpus.basis.modes() : 0);
  std::vector<Index> widths = design.hidden;
  widths.push_back(design.compressed ? corpus.basis.modes() : all.targets.cols());
  Fitted fitted = fit_paper_network(
      scaling.scaled(training), scaling.scaled(rows_of(rest, corpus.held_out)), widths, options);
  fitted.network = scaling.unscaled(fitted.network);
  fitted.network.skip = linear_part;
  return scaling.assessed(fitted, rows_of(all, corpus.held_out), options);
}

Recipe paper_recipe(const std::string& name, const PaperDesign& design, std::size_t slice) {
  constexpr std::int64_t paper_epochs = 20;
  return {name, paper_epochs, [=](const Corpus& corpus, const FitOptions& options) {
            return train_paper(corpus, design, slice, options);
          }};
}

struct FastDesign {
  Parities outputs;
  Index output_modes;  ///< 0 for no compression
  Index width;
  float floor;  ///< of the loss, as a share of the targets' root mean square norm
  bool has_outliers = false;
};

TrainedNetwork train_fast(const Corpus& corpus, const Samples& training, const Samples& held_out,
                          const FastDesign& design, const FitOptions& options) {
  constexpr int hidden_layers = 3;
  // Inputs past the PCA coefficients, such as τ, are even and already scaled.
  Eigen::RowVectorXf input_scale = Eigen::RowVectorXf::Ones(training.inputs.cols());
  input_scale.head(corpus.basis.modes()) = corpus.basis.deviation().cast<float>();
  Parities inputs = corpus.basis.parities;
  inputs.resize(training.inputs.cols(), 0);
  const Scaling scaling =
      design.has_outliers
          ? Scaling(without_outliers(training.targets), input_scale, design.output_modes,
                    design.outputs)
          : Scaling(training.targets, input_scale, design.output_modes, design.outputs);
  const float floor = design.floor * std::sqrt(float(scaling.parities().size()));
  Fitted fitted = fit_symmetric_network(
      scaling.scaled(training), {inputs, scaling.parities(), design.width, hidden_layers, floor},
      options);
  fitted.network = scaling.unscaled(fitted.network);
  return scaling.assessed(fitted, held_out, options);
}

Recipe fast_recipe(const LabelLayout& layout, std::int64_t epochs, const FastDesign& design) {
  return {layout.name, epochs, [=](const Corpus& corpus, const FitOptions& options) {
            Samples all{corpus.coefficients, corpus.labels(layout, 0)};
            const Samples held_out = rows_of(all, corpus.held_out);
            all = rows_of(all, corpus.training);
            return train_fast(corpus, all, held_out, design, options);
          }};
}

/// One sample for each shape and each τ of its ladder.
Samples relaxation_samples(const Corpus& corpus, const std::vector<Index>& shapes) {
  const LabelLayout& layout = fast::relaxation_layout;
  const auto count = Index(shapes.size());
  Samples samples{Rows(count * layout.slices, corpus.basis.modes() + 1),
                  Rows(count * layout.slices, layout.width - 1)};
  for (std::size_t slice = 0; slice < layout.slices; ++slice) {
    const Rows labels = corpus.labels(layout, slice);
    for (Index i = 0; i < count; ++i) {
      const Index row = Index(slice) * count + i;
      samples.inputs.row(row) << corpus.coefficients.row(shapes[i]),
          fast::tau_feature(labels(shapes[i], 0));
      samples.targets.row(row) = labels.row(shapes[i]).tail(samples.targets.cols());
    }
  }
  return samples;
}

std::vector<Recipe> fast_recipes() {
  const auto relaxation = [](const Corpus& corpus, const FitOptions& options) {
    return train_fast(corpus, relaxation_samples(corpus, corpus.training),
                      relaxation_samples(corpus, corpus.held_out),
                      {fast::relaxation_parities(), 0, 256, 0.1F}, options);
  };
  return {{fast::relaxation_layout.name, 40, relaxation},
          fast_recipe(fast::response_layout, 160, {fast::response_parities(), 160, 256, 1}),
          fast_recipe(fast::traction_layout, 120, {fast::traction_parities(), 0, 192, 0.1F})};
}

/// It need only be good enough for an iteration to converge quickly, so it is small.
TrainedNetwork train_block(const Corpus& corpus, const FitOptions& options) {
  Samples all{Rows(corpus.coefficients.rows(), corpus.basis.modes() + block::balance_width),
              corpus.labels(block::layout, 0)};
  all.inputs << corpus.coefficients, all.targets.leftCols(block::balance_width);
  all.targets = all.targets.rightCols(block::correction_width).eval();
  const Samples held_out = rows_of(all, corpus.held_out);
  all = rows_of(all, corpus.training);
  return train_fast(corpus, all, held_out, {block::correction_parities(), 96, 128, 0.1F, true},
                    options);
}

}  // namespace

Corpus::Corpus(const DataSet& data, PcaBasis pca)
    : basis(std::move(pca)),
      coefficients(project_all(basis, shape_samples(data))),
      training(data.with_role(Role::training)),
      held_out(data.with_role(Role::held_out)),
      data_(data) {}

Rows Corpus::labels(const LabelLayout& layout, std::size_t slice) const {
  const std::scoped_lock lock(file_mutex_);
  return data_.labels(layout, slice);
}

std::vector<Recipe> recipes_for(const std::string& family, int mode) {
  if (family == "fast") {
    const std::vector<Recipe> all = fast_recipes();
    if (mode > int(all.size()))
      throw InputError("--mode: --net fast has networks 1 to {}", all.size());
    return mode == 0 ? all : std::vector{all[mode - 1]};
  }
  if (family == "block") {
    if (mode != 0) throw InputError("--mode: --net block has no modes");
    return {{block::layout.name, 100, train_block}};
  }
  if (family == "smlp") {
    if (mode != 0) throw InputError("--mode: --net smlp has no modes");
    return {
        paper_recipe("smlp", {paper::self_tension_layout, {64, 128, 256, 128}, false, true}, 0)};
  }
  const bool relaxes = family == "rmlp";
  const LabelLayout& layout = relaxes            ? paper::relaxation_layout
                              : family == "vmlp" ? paper::advection_layout
                                                 : paper::tension_layout;
  if (mode > int(layout.slices)) {
    throw InputError("--mode: --net {} has modes 1 to {}", family, layout.slices);
  }
  std::vector<Index> hidden{48, 96, 128, 256};
  if (relaxes) hidden.push_back(128);
  std::vector<Recipe> recipes;
  for (int each = 1; each <= int(layout.slices); ++each) {
    if (mode != 0 && mode != each) continue;
    recipes.push_back(
        paper_recipe(network_name(family, each), {layout, hidden, relaxes, relaxes}, each - 1));
  }
  return recipes;
}

}  // namespace mlarm
