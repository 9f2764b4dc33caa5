#include <limits>

#include "training/checkpoint.hpp"
#include "training/torch_tools.hpp"

namespace mlarm {
namespace {

class BatchNormPerceptron {
 public:
  BatchNormPerceptron(Index inputs, const std::vector<Index>& widths, Random& random,
                      at::Device device) {
    const auto on_device = at::TensorOptions(device);
    for (const Index width : widths) {
      const double glorot = std::sqrt(6.0 / double(inputs + width));
      layers_.push_back({random_parameter({inputs, width}, glorot, random, device),
                         at::ones({width}, on_device).requires_grad_(),
                         at::zeros({width}, on_device).requires_grad_(),
                         at::zeros({width}, on_device), at::ones({width}, on_device)});
      parameters.insert(parameters.end(), {layers_.back().weight, layers_.back().bias});
      if (layers_.size() < widths.size()) parameters.push_back(layers_.back().gain);
      inputs = width;
    }
  }

  /// While training, normalises by the minibatch and averages its statistics with weight `share`.
  at::Tensor forward(at::Tensor x, bool training, double share = 0) const {
    for (std::size_t j = 0; j + 1 < layers_.size(); ++j) {
      const Layer& layer = layers_[j];
      x = at::batch_norm(x.mm(layer.weight), layer.gain, layer.bias, layer.mean, layer.variance,
                         training, share, epsilon, false);
      x = at::leaky_relu_(x, leaky_slope);
    }
    return at::addmm(layers_.back().bias, x, layers_.back().weight);
  }

  /// With fixed statistics, batch normalisation is part of the linear layer before it.
  Network folded() const {
    Network network;
    for (const Layer& layer : layers_) {
      const bool last = &layer == &layers_.back();
      const at::Tensor gain = last ? layer.gain : layer.gain / (layer.variance + epsilon).sqrt();
      network.layers.push_back(
          {to_rows((layer.weight * gain).t()), to_rows(layer.bias - gain * layer.mean)});
    }
    return network;
  }

  std::vector<at::Tensor> state() const {
    std::vector<at::Tensor> all;
    for (const Layer& l : layers_)
      all.insert(all.end(), {l.weight, l.gain, l.bias, l.mean, l.variance});
    return all;
  }

  /// Takes the values of another of the same size.
  void copy(const BatchNormPerceptron& other) const {
    const c10::AutoGradMode no_gradients(false);
    const std::vector<at::Tensor> to = state(), from = other.state();
    for (std::size_t j = 0; j < to.size(); ++j) to[j].copy_(from[j]);
  }

  std::vector<at::Tensor> parameters;

 private:
  static constexpr double epsilon = 1e-5;

  struct Layer {
    at::Tensor weight, gain, bias, mean, variance;
  };

  std::vector<Layer> layers_;
};

/// Sets the normalisation from a large sample of the data, not from the last few minibatches.
void settle_statistics(const BatchNormPerceptron& model, const at::Tensor& inputs, Random& random) {
  constexpr Index sample = 2048;
  constexpr std::size_t most_samples = 8;
  const c10::AutoGradMode no_gradients(false);
  const auto batches = minibatches(inputs.size(0), sample, random, inputs.device());
  for (std::size_t j = 0; j < std::min(batches.size(), most_samples); ++j) {
    model.forward(inputs.index_select(0, batches[j]), true, 1 / double(j + 1));
  }
}

}  // namespace

Fitted fit_paper_network(const Samples& training, const Samples& validation,
                         const std::vector<Index>& widths, const FitOptions& options) {
  constexpr Index batch_size = 256;
  constexpr double first_rate = 5e-4;
  constexpr double rate_drop = 0.2;
  constexpr double momentum = 0.9;
  constexpr int patience = 4;        // epochs without progress that count as stagnation
  constexpr float progress = 0.99F;  // the factor by which the error must fall
  const at::Device device = torch_device(options.cuda);
  Random random(options.seed);
  const BatchNormPerceptron model(training.inputs.cols(), widths, random, device);
  const at::Tensor inputs = to_tensor(training.inputs, device);
  const at::Tensor targets = to_tensor(training.targets, device);
  std::vector<at::Tensor> velocities;
  for (const at::Tensor& parameter : model.parameters)
    velocities.push_back(at::zeros_like(parameter.detach()));

  Random unused(0);
  const BatchNormPerceptron best(training.inputs.cols(), widths, unused, device);
  const auto state = [&] {
    std::vector<at::Tensor> all = velocities;
    for (const auto* each : {&model, &best})
      std::ranges::copy(each->state(), std::back_inserter(all));
    return all;
  };
  std::array<double, 3> course{0, 0, std::numeric_limits<double>::infinity()};
  auto& [epochs, stagnant, least_error] = course;
  FitCheckpoint checkpoint(options, state, course);
  checkpoint.load();
  for (int shuffle = 0; shuffle < 2 * int(epochs); ++shuffle) {  // those of the finished epochs
    minibatches(inputs.size(0), batch_size, random, device);
  }

  while (epochs < double(options.epochs) && stagnant < patience) {
    const double rate = first_rate * (2 * epochs < double(options.epochs) ? 1 : rate_drop);
    for (const at::Tensor& batch : minibatches(inputs.size(0), batch_size, random, device)) {
      const at::Tensor predicted = model.forward(inputs.index_select(0, batch), true);
      // The gradient of half the squared error, summed over outputs and averaged over samples.
      const at::Tensor slope =
          (predicted.detach() - targets.index_select(0, batch)).div_(batch.size(0));
      const auto gradients = torch::autograd::grad({predicted}, model.parameters, {slope});
      const c10::AutoGradMode no_gradients(false);
      for (std::size_t j = 0; j < gradients.size(); ++j) {
        model.parameters[j].add_(velocities[j].mul_(momentum).add_(gradients[j], -rate));
      }
    }
    settle_statistics(model, inputs, random);
    const float error = (model.folded()(validation.inputs) - validation.targets).squaredNorm();
    if (!std::isfinite(error)) throw std::runtime_error("training diverged");
    stagnant = error < progress * float(least_error) ? 0 : stagnant + 1;
    if (error < least_error) {
      least_error = error;
      best.copy(model);
    }
    ++epochs;
    checkpoint.offer();
    options.report(epochs / double(options.epochs));
  }
  return {best.folded(), std::int64_t(epochs)};
}

}  // namespace mlarm
