#include "inference/networks/block_network.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "support/scratch.hpp"

namespace mlarm {
namespace {

using Vector = Lanes<float>;
using Group = BlockNetwork::Group;
constexpr std::size_t panel = Vector::count;

/// The halved signed sums of four quarters. Taking them twice gives the quarters back.
template <typename Value>
std::array<Value, 4> signed_sums(const Value& a, const Value& b, const Value& c, const Value& d) {
  const Value sum_ab = a + b, sum_cd = c + d, less_ab = a - b, less_cd = c - d;
  return {Value((sum_ab + sum_cd) * 0.5F), Value((less_ab + less_cd) * 0.5F),
          Value((sum_ab - sum_cd) * 0.5F), Value((less_ab - less_cd) * 0.5F)};
}

Eigen::MatrixXd mixed_rows(const Eigen::MatrixXd& matrix) {
  const Index n = matrix.rows() / 4;
  const auto sums = signed_sums<Eigen::MatrixXd>(matrix.topRows(n), matrix.middleRows(n, n),
                                                 matrix.middleRows(2 * n, n), matrix.bottomRows(n));
  Eigen::MatrixXd result(matrix.rows(), matrix.cols());
  result << sums[0], sums[1], sums[2], sums[3];
  return result;
}

/// The rows and the columns that weights above the rounding of single precision connect.
std::vector<Group> connected_groups(const Eigen::MatrixXd& weight) {
  constexpr double rounding = 1e-6;
  const Eigen::VectorXd row_size = weight.cwiseAbs().rowwise().maxCoeff();
  const Eigen::RowVectorXd column_size = weight.cwiseAbs().colwise().maxCoeff();
  std::vector<Index> leader(weight.rows() + weight.cols());
  std::iota(leader.begin(), leader.end(), 0);
  const auto find = [&](Index j) {
    while (leader[j] != j) j = leader[j] = leader[leader[j]];
    return j;
  };
  for (Index j = 0; j < weight.cols(); ++j) {
    for (Index i = 0; i < weight.rows(); ++i) {
      if (std::abs(weight(i, j)) <= rounding * std::min(row_size[i], column_size[j])) continue;
      const Index own = find(i);
      leader[own] = find(weight.rows() + j);
    }
  }
  std::map<Index, Group> by_leader;
  for (Index i = 0; i < weight.rows(); ++i) {
    by_leader[row_size[i] == 0 ? -1 : find(i)].outputs.push_back(std::int32_t(i));
  }
  for (Index j = 0; j < weight.cols(); ++j) {
    const auto group = by_leader.find(find(weight.rows() + j));
    if (group != by_leader.end()) group->second.inputs.push_back(std::int32_t(j));
  }
  std::vector<Group> groups;
  groups.reserve(by_leader.size());
  for (auto& entry : by_leader) groups.push_back(std::move(entry.second));
  return groups;
}

/// The columns of `weight` are the `width` values from `start` on, then the network's inputs.
std::vector<Group> packed_groups(const Eigen::MatrixXd& weight, const Eigen::VectorXd& bias,
                                 std::size_t start, std::size_t width) {
  std::vector<Group> groups = connected_groups(weight);
  for (Group& group : groups) {
    const std::size_t depth = group.inputs.size() + 1;
    group.panels.resize((group.outputs.size() + panel - 1) / panel * depth, 0);
    for (std::size_t i = 0; i < group.outputs.size(); ++i) {
      Vector* column = &group.panels[i / panel * depth];
      column[0].set(int(i % panel), float(bias[group.outputs[i]]));
      for (std::size_t k = 1; k < depth; ++k) {
        column[k].set(int(i % panel), float(weight(group.outputs[i], group.inputs[k - 1])));
      }
    }
    for (std::int32_t& j : group.inputs) j += std::int32_t(std::size_t(j) < width ? start : -width);
  }
  return groups;
}

/// Where a layer's results go: value j of block b is at `first`[j·value_stride + b·block_stride].
struct Destination {
  float* first;
  std::size_t value_stride;
  std::size_t block_stride;
};

/// `values` is [value][block]. The sums of three blocks and half a panel fill AVX2's registers.
template <std::size_t Blocks>
void apply_to_blocks(const Group& group, const Vector* values, const Destination& out) {
  constexpr std::size_t rows = Blocks == 1 ? panel : panel / 2;
  const std::size_t depth = group.inputs.size();
  const Scratch<Vector> in(depth * Blocks);
  for (std::size_t k = 0; k < depth; ++k) {
    for (std::size_t b = 0; b < Blocks; ++b)
      in[k * Blocks + b] = values[group.inputs[k] * Blocks + b];
  }
  for (std::size_t first = 0; first < group.outputs.size(); first += rows) {
    const float* weights =
        reinterpret_cast<const float*>(&group.panels[first / panel * (depth + 1)]) + first % panel;
    std::array<Vector, rows * Blocks> sums;
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j] = weights[j / Blocks];
    for (const Vector* x = in.data(); x != in.data() + in.size(); x += Blocks) {
      weights += panel;
      __builtin_prefetch(weights + 64 * panel);
      for (std::size_t j = 0; j < sums.size(); ++j) sums[j] += x[j % Blocks] * weights[j / Blocks];
    }
#pragma GCC unroll 12
    for (std::size_t j = 0; j < sums.size(); ++j) {
      if (first + j / Blocks >= group.outputs.size()) break;
      sums[j].store(out.first + group.outputs[first + j / Blocks] * out.value_stride +
                    j % Blocks * out.block_stride);
    }
  }
}

/// For a single sample the lanes are outputs. Several panels at once hide the latency of the sums.
template <std::size_t Panels>
void apply_to_sample(const Group& group, std::span<const float> in, std::size_t first, float* out,
                     std::size_t stride) {
  const std::size_t depth = in.size() + 1;
  for (; first + (Panels - 1) * panel < group.outputs.size(); first += Panels * panel) {
    const Vector* weights = &group.panels[first / panel * depth];
    std::array<Vector, Panels> sums;
    for (std::size_t p = 0; p < Panels; ++p) sums[p] = weights[p * depth];
    for (const float x : in) {
      ++weights;
      for (std::size_t p = 0; p < Panels; ++p) sums[p] += x * weights[p * depth];
    }
    std::array<float, Panels * panel> results;
    for (std::size_t p = 0; p < Panels; ++p) sums[p].store(&results[p * panel]);
    for (std::size_t i = 0; i < std::min(results.size(), group.outputs.size() - first); ++i) {
      out[group.outputs[first + i] * stride] = results[i];
    }
  }
  if constexpr (Panels > 1) apply_to_sample<Panels / 2>(group, in, first, out, stride);
}

Vector activated(const Vector& x, Activation activation) {
  constexpr float largest_exponent = 80;  // keeps exp finite in single precision
  if (activation == Activation::leaky_relu) return max(x, x * leaky_slope);
  return x / (1 + exp(max(min(-x, largest_exponent), -largest_exponent)));
}

void activate(float* values, std::size_t count, Activation activation, bool mixed) {
  if (!mixed) {
    for (std::size_t j = 0; j < count; j += panel) {
      activated(Vector::load(values + j), activation).store(values + j);
    }
    return;
  }
  const std::size_t n = count / 4;
  for (float* x = values; x < values + n; x += panel) {
    auto sums = signed_sums(Vector::load(x), Vector::load(x + n), Vector::load(x + 2 * n),
                            Vector::load(x + 3 * n));
    for (Vector& sum : sums) sum = activated(sum, activation);
    sums = signed_sums(sums[0], sums[1], sums[2], sums[3]);
    for (std::size_t quarter = 0; quarter < 4; ++quarter) sums[quarter].store(x + quarter * n);
  }
}

}  // namespace

BlockNetwork::BlockNetwork(const Network& network)
    : input_size_(network.input_size()), activation_(network.activation) {
  const std::size_t hidden = network.layers.size() - 1;
  mixed_ = std::all_of(network.layers.begin(), network.layers.end() - 1,
                       [](const Linear& layer) { return layer.weight.rows() % (4 * panel) == 0; });
  const std::size_t count = network.layers.size() + (network.expand ? 1 : 0);
  std::size_t start = 0;
  std::size_t width = input_size_;
  for (std::size_t j = 0; j < count; ++j) {
    const Linear& layer = j <= hidden ? network.layers[j] : *network.expand;
    Eigen::MatrixXd weight = layer.weight.cast<double>();
    Eigen::VectorXd bias = layer.bias.cast<double>();
    if (mixed_ && j > 0 && j <= hidden) weight = mixed_rows(weight.transpose()).transpose();
    if (mixed_ && j < hidden) {
      weight = mixed_rows(weight);
      bias = mixed_rows(bias);
    }
    if (j + 1 == count && network.skip) {
      weight.conservativeResize(Eigen::NoChange, Index(width + input_size_));
      weight.rightCols(Index(input_size_)) = network.skip->weight.cast<double>();
      bias += network.skip->bias.cast<double>();
    }
    const std::size_t next = (start + width + panel - 1) / panel * panel;
    layers_.push_back(
        {packed_groups(weight, bias, start, width), next, std::size_t(weight.rows()), j < hidden});
    start = next;
    width = std::size_t(weight.rows());
  }
}

template <std::size_t Samples>
void BlockNetwork::evaluate(const float* inputs, float* outputs) const {
  const Scratch<float> values(layers_.back().start * Samples);
  for (std::size_t k = 0; k < input_size_; ++k) {
    for (std::size_t s = 0; s < Samples; ++s) {
      values[k * Samples + s] =
          inputs[(s / block_size * input_size_ + k) * block_size + s % block_size];
    }
  }
  for (const Layer& layer : layers_) {
    const Destination out = &layer == &layers_.back()
                                ? Destination{outputs, block_size, layer.width * block_size}
                                : Destination{&values[layer.start * Samples], Samples, block_size};
    for (const Group& group : layer.groups) {
      if constexpr (Samples == 1) {
        const Scratch<float> in(group.inputs.size());
        for (std::size_t k = 0; k < in.size(); ++k) in[k] = values[group.inputs[k]];
        apply_to_sample<8>(group, in, 0, out.first, out.value_stride);
      } else {
        apply_to_blocks<Samples / block_size>(group, reinterpret_cast<const Vector*>(values.data()),
                                              out);
      }
    }
    if (layer.activated) activate(out.first, layer.width * Samples, activation_, mixed_);
  }
}

void BlockNetwork::run(const float* inputs, std::size_t samples, float* outputs) const {
  if (samples > 2 * block_size)
    return vectorised([&] { evaluate<3 * block_size>(inputs, outputs); });
  if (samples > block_size) return vectorised([&] { evaluate<2 * block_size>(inputs, outputs); });
  if (samples > 2) return vectorised([&] { evaluate<block_size>(inputs, outputs); });
  for (std::size_t sample = 0; sample < samples; ++sample) {
    vectorised([&] { evaluate<1>(inputs + sample, outputs + sample); });
  }
}

std::size_t BlockNetwork::multiply_adds() const {
  std::size_t total = 0;
  for (const Layer& layer : layers_) {
    for (const Group& group : layer.groups) total += group.inputs.size() * group.outputs.size();
  }
  return total;
}

}  // namespace mlarm
