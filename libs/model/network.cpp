#include "model/network.hpp"

namespace mlarm {

Rows Linear::operator()(const Rows& inputs) const {
  Rows outputs = inputs * weight.transpose();
  return outputs.rowwise() + bias;
}

const char* name_of(Activation activation) {
  return activation == Activation::silu ? "silu" : "leaky_relu";
}

std::vector<Index> Network::widths() const {
  std::vector<Index> all{input_size()};
  for (const Linear& layer : layers) all.push_back(layer.weight.rows());
  return all;
}

Rows Network::operator()(const Rows& inputs) const {
  Rows x = layers[0](inputs);
  for (std::size_t j = 1; j < layers.size(); ++j) {
    x = layers[j](activation == Activation::silu ? Rows(x.array() / (1 + (-x.array()).exp()))
                                                 : Rows(x.cwiseMax(leaky_slope * x)));
  }
  if (expand) x = (*expand)(x);
  if (skip) x += (*skip)(inputs);
  return x;
}

}  // namespace mlarm
