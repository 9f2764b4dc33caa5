#include <algorithm>
#include <bit>

#include "training/checkpoint.hpp"
#include "training/soap.hpp"
#include "training/torch_tools.hpp"

namespace mlarm {
namespace {

/// The sign that symmetry g gives a quantity of this parity, halved: an orthogonal 4 × 4 matrix.
float character(Parity g, Parity parity) {
  return std::popcount(std::uint64_t(g & parity)) % 2 == 0 ? 0.5F : -0.5F;
}

/// Sorts the columns of a table by parity, into a stack of four tables padded with zeros.
struct ParityStack {
  explicit ParityStack(const Parities& all) : parities(all) {
    std::array<Index, parity_count> counts{};
    for (const Parity parity : all) place.push_back(counts.at(parity)++);
    width = std::ranges::max(counts);
  }

  at::Tensor stack(const Rows& table, at::Device device) const {
    Rows sorted = Rows::Zero(table.rows(), parity_count * width);
    for (Index j = 0; j < table.cols(); ++j)
      sorted.col(parities[j] * width + place[j]) = table.col(j);
    return to_tensor(sorted, device).view({-1, parity_count, width});
  }

  /// The matrix that takes a table's row to the stack's rows, end to end.
  Rows matrix() const {
    const auto size = Index(parities.size());
    return to_rows(stack(Rows::Identity(size, size), at::kCPU).view({size, -1})).transpose();
  }

  Parities parities;
  std::vector<Index> place;
  Index width;
};

/// Between activations a hidden layer is four blocks, one of each parity, and weights connect only
/// equal parities. The activation acts on the blocks' four signed sums, which the symmetries merely
/// permute. Tensors are [parity, sample, feature].
class SymmetricPerceptron {
 public:
  SymmetricPerceptron(Index inputs, Index outputs, const SymmetricDesign& design, Random& random,
                      at::Device device)
      : characters_(parity_count, parity_count) {
    for (Index j = 0; j < characters_.size(); ++j) {
      characters_(j) = character(j / parity_count, j % parity_count);
    }
    mix_ = to_tensor(characters_, device);
    even_ = to_tensor(Rows::Identity(parity_count, 1), device).view({parity_count, 1, 1});
    Index from = inputs;
    for (int layer = 0; layer <= design.depth; ++layer) {
      const bool last = layer == design.depth;
      const Index to = last ? outputs : design.width / parity_count;
      const double bound = (last ? 0.1 : 1) * std::sqrt(3.0 / double(from));
      parameters.push_back(random_parameter({parity_count, from, to}, bound, random, device));
      parameters.push_back(random_parameter({1, 1, to}, last ? 0 : 1, random, device));
      from = to;
    }
    parameters.push_back(random_parameter({parity_count, inputs, outputs}, 0, random, device));
  }

  at::Tensor forward(const at::Tensor& input) const {
    const auto mixed = [&](const at::Tensor& x) {
      return mix_.mm(x.view({parity_count, -1})).view(x.sizes());
    };
    at::Tensor x = input;
    for (std::size_t j = 0; j + 1 < parameters.size(); j += 2) {
      if (j > 0) x = mixed(at::silu(mixed(x)));
      x = x.bmm(parameters[j]) + parameters[j + 1] * even_;
    }
    return x + input.bmm(parameters.back());
  }

  /// The same function as an ordinary network on the original columns.
  Network plain(const ParityStack& inputs, const ParityStack& outputs) const {
    Network network;
    network.activation = Activation::silu;
    const Rows gather = outputs.matrix().transpose();
    Rows before = inputs.matrix();
    for (std::size_t j = 0; j + 1 < parameters.size(); j += 2) {
      const Rows after = j + 3 == parameters.size() ? gather : mixing(parameters[j].size(2));
      const Rows bias = to_rows((parameters[j + 1] * even_).view({1, -1}));
      network.layers.push_back(
          {after * block_diagonal(parameters[j]) * before, bias * after.transpose()});
      before = after;
    }
    network.skip = {gather * block_diagonal(parameters.back()) * inputs.matrix(),
                    Eigen::RowVectorXf::Zero(gather.rows())};
    return network;
  }

  std::vector<at::Tensor> parameters;  ///< weight and bias of each layer, then the skip

 private:
  static Rows block_diagonal(const at::Tensor& blocks) {
    return to_rows(at::block_diag(blocks.mT().unbind()));
  }
  Rows mixing(Index width) const {
    return to_rows(at::kron(to_tensor(characters_), at::eye(width)));
  }

  Rows characters_;
  at::Tensor mix_;
  at::Tensor even_;  ///< only even quantities may have a bias
};

}  // namespace

Fitted fit_symmetric_network(const Samples& training, const SymmetricDesign& design,
                             const FitOptions& options) {
  constexpr Index batch_size = 512;
  constexpr double peak_rate = 4e-3;
  constexpr double warm_up = 0.02;  // of the run; the rate then falls linearly to zero
  const at::Device device = torch_device(options.cuda);
  Random random(options.seed);
  const ParityStack input_stack(design.inputs);
  const ParityStack output_stack(design.outputs);
  const SymmetricPerceptron model(input_stack.width, output_stack.width, design, random, device);
  const at::Tensor inputs = input_stack.stack(training.inputs, device);
  const at::Tensor targets = output_stack.stack(training.targets, device);
  const at::Tensor weights =
      to_tensor((training.targets.rowwise().norm().array() + design.floor).inverse(), device);
  std::vector<Soap> optimisers(model.parameters.begin(), model.parameters.end());

  double finished = 0;  // epochs
  FitCheckpoint checkpoint(options, [&] { return state_of(optimisers); }, {&finished, 1});
  checkpoint.load();

  for (std::int64_t epoch = 0; epoch < options.epochs; ++epoch) {
    const auto batches = minibatches(inputs.size(0), batch_size, random, device);
    if (double(epoch) < finished) continue;  // the shuffles alone are taken again
    for (Soap& optimiser : optimisers) optimiser.set_steps(epoch * std::ssize(batches));
    for (std::size_t b = 0; b < batches.size(); ++b) {
      const auto pick = [&](const at::Tensor& all) {
        return all.index_select(0, batches[b]).transpose(0, 1);
      };
      const at::Tensor predicted = model.forward(pick(inputs));
      const at::Tensor error = predicted.detach() - pick(targets);
      const at::Tensor size = error.square().sum(0).sum(1, true).add_(1e-16).sqrt_();
      const at::Tensor slope = error * (weights.index_select(0, batches[b]) / size);
      const auto gradients = torch::autograd::grad({predicted}, model.parameters, {slope});
      const double done =
          (double(epoch) + (double(b) + 0.5) / double(batches.size())) / double(options.epochs);
      const double rate = peak_rate * std::min(done / warm_up, 1 - done);
      for (std::size_t j = 0; j < gradients.size(); ++j) optimisers[j].step(gradients[j], rate);
    }
    finished = double(epoch + 1);
    checkpoint.offer();
    options.report(double(epoch + 1) / double(options.epochs));
  }
  return {model.plain(input_stack, output_stack), options.epochs};
}

}  // namespace mlarm
