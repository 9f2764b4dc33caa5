#pragma once

#include <functional>
#include <string>

#include "model/manifest.hpp"
#include "support/lanes.hpp"

namespace mlarm {

/// Runs a network on a batch, one sample to a row. It may be called from several threads at once.
using NetworkRunner = std::function<Rows(const Rows&)>;

/// Our own vectorised kernel. For networks this small it spares Torch's cost per call.
NetworkRunner cpu_runner(const Network& network);

/// The values of many samples, in blocks of eight: [block][value][sample].
class SampleBlocks {
 public:
  static constexpr std::size_t block_size = Lanes<float>::count;

  /// Keeps the memory that it has, and whatever is in it.
  void resize(std::size_t samples, std::size_t width) {
    samples_ = samples;
    width_ = width;
    values_.resize((samples + block_size - 1) / block_size * width, 0);
  }

  /// The first value of a sample. The others follow at a stride of `block_size`.
  const float* of(std::size_t sample) const {
    return reinterpret_cast<const float*>(&values_[sample / block_size * width_]) +
           sample % block_size;
  }
  float* of(std::size_t sample) { return const_cast<float*>(std::as_const(*this).of(sample)); }

  std::size_t samples() const { return samples_; }
  std::size_t width() const { return width_; }

 private:
  std::vector<Lanes<float>> values_;
  std::size_t samples_ = 0;
  std::size_t width_ = 0;
};

/// Runs a network on such blocks, into the memory of `outputs`.
using BlockRunner = std::function<void(const SampleBlocks& inputs, SampleBlocks& outputs)>;

/// By `BlockNetwork`, on every thread.
BlockRunner cpu_block_runner(const Network& network);

/// By a runner of rows, in one call.
BlockRunner in_blocks(NetworkRunner runner);

/// A model folder, opened for a run.
struct Model {
  /// Refuses a damaged manifest or basis.
  Model(ModelFolder where, bool on_cuda);

  /// Loads the TorchScript module of this name. Refuses one that is missing, damaged, or of other
  /// sizes than these.
  NetworkRunner runner(const std::string& name, Index inputs, Index outputs) const;
  BlockRunner block_runner(const std::string& name, Index inputs, Index outputs) const;

  ModelFolder folder;
  Manifest manifest;
  PcaBasis basis;
  bool cuda;
};

}  // namespace mlarm
