#pragma once

#include <optional>
#include <vector>

#include "model/data_set.hpp"

namespace mlarm {

/// y = weight·x + bias, with `weight` as [outputs, inputs].
struct Linear {
  Rows weight;
  Eigen::RowVectorXf bias;

  Rows operator()(const Rows& inputs) const;
};

enum class Activation { leaky_relu, silu };

/// The paper's β.
inline constexpr float leaky_slope = 0.1F;

const char* name_of(Activation activation);

/// A trained multilayer perceptron as plain values. Scalings and batch normalisation are folded
/// into its layers.
struct Network {
  std::vector<Linear> layers;  ///< all but the last end in the activation
  Activation activation = Activation::leaky_relu;
  std::optional<Linear> expand;  ///< from the last layer to the output, if that is compressed
  std::optional<Linear> skip;    ///< from the input, added to the output

  Index input_size() const { return layers.front().weight.cols(); }
  Index output_size() const { return (expand ? *expand : layers.back()).weight.rows(); }

  /// The input size, then the width of each layer.
  std::vector<Index> widths() const;

  /// The definition that the faster back ends are tested against.
  Rows operator()(const Rows& inputs) const;
};

}  // namespace mlarm
