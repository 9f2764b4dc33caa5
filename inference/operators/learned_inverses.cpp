#include "inference/operators/learned_inverses.hpp"

#include "model/block_labels.hpp"
#include "model/fast_labels.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

struct InverseBatch {
  SampleBlocks inputs;
  SampleBlocks outputs;
};

}  // namespace

LearnedInverses::LearnedInverses(const Model& model)
    : manifest_(model.manifest),
      network_(model.block_runner(block::layout.name, modes + block::balance_width,
                                  block::correction_width)) {
  if (model.basis.modes() != modes || model.basis.mean.size() != modes)
    throw InputError("{}: not the basis of a block model", model.folder.basis_file().string());
  mean_ = model.basis.mean;
  components_ = model.basis.components;
}

Eigen::Matrix<float, 1, LearnedInverses::modes> LearnedInverses::coefficients_of(
    const ApproximateInverse& inverse) const {
  return (components_ * (inverse.shape_features() - mean_)).cast<float>();
}

bool LearnedInverses::knows(const ApproximateInverse& inverse) const {
  return block::covers(inverse.balance()) && manifest_.covers(inverse.balance().reduced_area) &&
         fast::novelty(coefficients_of(inverse), manifest_.input_scale) <= manifest_.novelty_limit;
}

void LearnedInverses::fill(std::span<ApproximateInverse* const> inverses) const {
  using Stride = Eigen::InnerStride<SampleBlocks::block_size>;
  InverseBatch& batch = thread_workspace<InverseBatch>();
  batch.inputs.resize(inverses.size(), modes + block::balance_width);
  for (std::size_t i = 0; i < inverses.size(); ++i) {
    auto row = Eigen::RowVectorXf::Map(batch.inputs.of(i), Index(batch.inputs.width()), Stride());
    row.head(modes) = coefficients_of(*inverses[i]);
    std::ranges::copy(block::balance_features(inverses[i]->balance()), row.begin() + modes);
  }
  network_(batch.inputs, batch.outputs);
  constexpr std::size_t lanes = SampleBlocks::block_size;
  parallel_blocks(inverses.size(), lanes, [&](std::size_t first, std::size_t count) {
    constexpr Index side = 2 * ApproximateInverse::terms;
    std::array<float*, lanes> corrections{};
    for (std::size_t k = 0; k < count; ++k) {
      inverses[first + k]->correction.resize(side, side);
      corrections[k] = inverses[first + k]->correction.data();
    }
    // Four entries of four samples are a square, which vectors can transpose.
    using Square = Eigen::Map<const Eigen::Matrix4f, 0, Eigen::OuterStride<lanes>>;
    const float* outputs = batch.outputs.of(first);
    for (Index entry = 0; entry < side * side; entry += 4) {
      for (std::size_t k = 0; k < count; k += 4) {
        Eigen::Matrix4f square = Square(outputs + entry * lanes + k);
        square.transposeInPlace();
        for (std::size_t j = k; j < std::min(k + 4, count); ++j)
          Eigen::Vector4f::Map(corrections[j] + entry) = square.col(Index(j - k));
      }
    }
  });
}

}  // namespace mlarm
