#pragma once

#include <span>
#include <vector>

#include "model/network.hpp"
#include "support/lanes.hpp"

namespace mlarm {

/// Runs a network on blocks of eight samples, stored as [value][sample].
///
/// A symmetric network's weights are dense only in appearance. Between the signed sums of the four
/// quarters of its hidden layers, they connect values of equal parity alone. This class finds such
/// groups in the weights, and skips the zeros between them, which are three weights in four.
class BlockNetwork {
 public:
  static constexpr std::size_t block_size = 8;

  explicit BlockNetwork(const Network& network);

  /// The blocks that `run` takes at most. They share each weight's trip from memory.
  static constexpr std::size_t most_blocks = 3;

  /// A sample's result does not depend on the others. Lanes past `samples` get unspecified values.
  void run(const float* inputs, std::size_t samples, float* outputs) const;

  /// For one sample.
  std::size_t multiply_adds() const;

  /// Outputs that depend on the same inputs. Values are numbered through the whole network: its
  /// inputs, then the outputs of each layer.
  struct Group {
    std::vector<std::int32_t> inputs;
    std::vector<std::int32_t> outputs;
    std::vector<Lanes<float>>
        panels;  ///< for each eight outputs: their biases, then each input's weights
  };

 private:
  struct Layer {
    std::vector<Group> groups;
    std::size_t start = 0;  ///< the number of its first output
    std::size_t width = 0;
    bool activated = false;
  };

  template <std::size_t Samples>
  void evaluate(const float* inputs, float* outputs) const;

  std::vector<Layer> layers_;
  std::size_t input_size_;
  Activation activation_;
  bool mixed_ = false;  ///< whether hidden values are the signed sums
};

}  // namespace mlarm
