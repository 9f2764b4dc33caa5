#pragma once

#include <cstddef>

namespace mlarm::simd {

enum class Finish { none, leaky_relu, silu, accumulate };

/// The outputs that `dense_layer` handles at once with this CPU's vectors.
std::size_t panel_width();

/// A linear layer, packed: panels of `panel_width()` outputs, each a row of biases and then a row
/// of weights for each input.
struct PackedLayer {
  const float* panels;
  std::size_t inputs;
  std::size_t outputs;  ///< a multiple of the panel width
  Finish finish;
  float slope;  ///< of the leaky ReLU
};

/// Applies the layer to `rows` samples. A row's result does not depend on the other rows.
void dense_layer(const PackedLayer& layer, const float* in, std::size_t in_stride, std::size_t rows,
                 float* out);

}  // namespace mlarm::simd
