#include "inference/networks/network_runner.hpp"

#include "inference/networks/block_network.hpp"
#include "inference/networks/dense_kernel.hpp"
#include "inference/networks/torch_backend.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

class PackedLinear {
 public:
  PackedLinear(const Linear& layer, simd::Finish finish)
      : inputs_(layer.weight.cols()), finish_(finish) {
    const auto width = Index(simd::panel_width());
    outputs_ = (layer.weight.rows() + width - 1) / width * width;
    // Room to start on a cache line, so that no vector load straddles two.
    storage_.resize(outputs_ * (inputs_ + 1) + cache_line / sizeof(float));
    offset_ = (cache_line - reinterpret_cast<std::uintptr_t>(storage_.data()) % cache_line) /
              sizeof(float);
    for (Index j = 0; j < layer.weight.rows(); ++j) {
      float* column = storage_.data() + offset_ + (j - j % width) * (inputs_ + 1) + j % width;
      column[0] = layer.bias[j];
      for (Index k = 0; k < inputs_; ++k) column[(k + 1) * width] = layer.weight(j, k);
    }
  }

  /// `out` gets padded rows.
  void apply(const float* in, Index stride, Index rows, std::vector<float>& out) const {
    if (out.size() < std::size_t(rows * outputs_)) out.resize(rows * outputs_);
    simd::dense_layer({storage_.data() + offset_, std::size_t(inputs_), std::size_t(outputs_),
                       finish_, leaky_slope},
                      in, stride, rows, out.data());
  }

  Index stride() const { return outputs_; }
  bool accumulates() const { return finish_ == simd::Finish::accumulate; }

 private:
  static constexpr std::size_t cache_line = 64;

  Index inputs_;
  Index outputs_ = 0;
  simd::Finish finish_;
  std::vector<float> storage_;
  std::size_t offset_ = 0;
};

class PackedNetwork {
 public:
  explicit PackedNetwork(const Network& network) : outputs_(network.output_size()) {
    const auto activation =
        network.activation == Activation::silu ? simd::Finish::silu : simd::Finish::leaky_relu;
    for (const Linear& layer : network.layers) {
      layers_.emplace_back(layer,
                           &layer == &network.layers.back() ? simd::Finish::none : activation);
    }
    if (network.expand) layers_.emplace_back(*network.expand, simd::Finish::none);
    if (network.skip) layers_.emplace_back(*network.skip, simd::Finish::accumulate);
  }

  Rows operator()(const Rows& inputs) const {
    constexpr Index most_rows = 48;  // their activations stay in the first two levels of cache
    const Index blocks = (inputs.rows() + most_rows - 1) / most_rows;
    Rows outputs(inputs.rows(), outputs_);
    parallel_for(blocks, [&](std::size_t block) {
      const Index first = inputs.rows() * Index(block) / blocks;
      const Index rows = inputs.rows() * Index(block + 1) / blocks - first;
      run(inputs.middleRows(first, rows), outputs.middleRows(first, rows));
    });
    return outputs;
  }

 private:
  void run(const Eigen::Ref<const Rows>& inputs, Eigen::Ref<Rows> outputs) const {
    thread_local std::vector<float> current;
    thread_local std::vector<float> spare;
    const float* in = inputs.data();
    Index stride = inputs.cols();
    for (const PackedLinear& layer : layers_) {
      if (layer.accumulates()) {
        layer.apply(inputs.data(), inputs.cols(), inputs.rows(), current);
        continue;
      }
      layer.apply(in, stride, inputs.rows(), spare);
      current.swap(spare);
      in = current.data();
      stride = layer.stride();
    }
    outputs = Rows::Map(in, inputs.rows(), stride).leftCols(outputs_);
  }

  Index outputs_;
  std::vector<PackedLinear> layers_;
};

Network checked_network(const Model& model, const std::string& name, const std::string& bytes,
                        Index inputs, Index outputs) {
  const NetworkRecord& record = model.manifest.networks.at(name);
  std::optional<Network> network = read_torchscript(bytes, record.activation);
  if (!network || network->widths() != record.widths || network->input_size() != inputs ||
      network->output_size() != outputs) {
    throw InputError("{}: not the network that this model needs; replace it with: {} --overwrite",
                     model.folder.network_file(name).string(), model.folder.train_command(name));
  }
  return std::move(*network);
}

}  // namespace

BlockRunner cpu_block_runner(const Network& network) {
  return [packed = std::make_shared<const BlockNetwork>(network), width = network.output_size()](
             const SampleBlocks& inputs, SampleBlocks& outputs) {
    const InPhase phase(Phase::networks);
    outputs.resize(inputs.samples(), width);
    constexpr std::size_t block = BlockNetwork::block_size;
    const std::size_t blocks = (inputs.samples() + block - 1) / block;
    const std::size_t per_round = BlockNetwork::most_blocks * std::size_t(thread_count());
    const std::size_t tasks =
        std::min(blocks, (blocks + per_round - 1) / per_round * std::size_t(thread_count()));
    parallel_for(tasks, [&](std::size_t task) {
      const std::size_t first = blocks * task / tasks * block;
      const std::size_t end = std::min(blocks * (task + 1) / tasks * block, inputs.samples());
      packed->run(inputs.of(first), end - first, outputs.of(first));
    });
  };
}

BlockRunner in_blocks(NetworkRunner runner) {
  return [runner = std::move(runner)](const SampleBlocks& inputs, SampleBlocks& outputs) {
    using Stride = Eigen::InnerStride<SampleBlocks::block_size>;
    const InPhase phase(Phase::networks);
    Rows rows(inputs.samples(), inputs.width());
    for (Index i = 0; i < rows.rows(); ++i) {
      rows.row(i) = Eigen::RowVectorXf::Map(inputs.of(i), rows.cols(), Stride());
    }
    rows = runner(rows);
    outputs.resize(rows.rows(), rows.cols());
    parallel_for(rows.rows(), [&](Index i) {
      Eigen::RowVectorXf::Map(outputs.of(i), rows.cols(), Stride()) = rows.row(i);
    });
  };
}

NetworkRunner cpu_runner(const Network& network) {
  return [packed = std::make_shared<const PackedNetwork>(network)](const Rows& inputs) {
    const InPhase phase(Phase::networks);
    return (*packed)(inputs);
  };
}

Model::Model(ModelFolder where, bool on_cuda)
    : folder(std::move(where)),
      manifest(folder.manifest()),
      basis(folder.basis(manifest)),
      cuda(on_cuda) {}

NetworkRunner Model::runner(const std::string& name, Index inputs, Index outputs) const {
  const std::string bytes = folder.network_bytes(manifest, name);
  const Network network = checked_network(*this, name, bytes, inputs, outputs);
  if (cuda) require_cuda();
#ifdef MLARM_CUDA
  if (cuda) return torch_runner(bytes, true);
#endif
  return cpu_runner(network);
}

BlockRunner Model::block_runner(const std::string& name, Index inputs, Index outputs) const {
  if (cuda) return in_blocks(runner(name, inputs, outputs));
  return cpu_block_runner(
      checked_network(*this, name, folder.network_bytes(manifest, name), inputs, outputs));
}

}  // namespace mlarm
