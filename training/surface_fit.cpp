#include "training/surface_fit.hpp"

#include <map>

#include "model/surface_network.hpp"
#include "training/checkpoint.hpp"
#include "training/soap.hpp"
#include "training/torch_tools.hpp"

// A field on some surfaces of one degree is a tensor of [meridian × ring × surface, channel].

namespace mlarm {
namespace {

namespace refinement = space::refinement;
using Batch = std::vector<const space::Lesson*>;

/// The transforms of a `space::Grid`, as tensors.
struct Transforms {
  Transforms(Index degree, at::Device device) {
    const space::Grid& grid = refinement::grid_for(degree);
    const Index highest = grid.degree();
    const Index orders = 2 * highest + 1;
    Rows around = Rows::Zero(orders, grid.meridians());
    Rows across = Rows::Zero(orders * (highest + 1), grid.rings());
    for (Index m = -highest; m <= highest; ++m) {
      for (Index j = 0; j < grid.meridians(); ++j)
        around(m + highest, j) = float(space::azimuthal_factor(m, grid.label(j).phi));
      for (Index l = std::abs(m); l <= highest; ++l) {
        for (Index ring = 0; ring < grid.rings(); ++ring) {
          across((m + highest) * (highest + 1) + l, ring) =
              float(grid.factors(ring)(space::index_of(l, std::abs(m)), space::value));
        }
      }
    }
    waves = to_tensor(around, device);
    polar = to_tensor(across, device).view({orders, highest + 1, grid.rings()});
    weights = to_tensor(
        grid.weights().reshaped(grid.meridians(), grid.rings()).topRows(1).cast<float>(), device);
    filter_inputs = to_tensor(surface::filter_inputs(degree, highest), device);
  }

  /// `factors` is [degree, channel].
  at::Tensor filtered(const at::Tensor& field, const at::Tensor& factors) const {
    const Index orders = polar.size(0);
    const Index degrees = polar.size(1);
    const at::Tensor series =
        (polar * weights)
            .bmm(waves.mm(field.reshape({waves.size(1), -1})).view({orders, polar.size(2), -1}));
    const at::Tensor scaled =
        series.view({orders, degrees, -1, field.size(1)}) * factors.unsqueeze(1);
    return waves.t()
        .mm(polar.mT().bmm(scaled.view(series.sizes())).view({orders, -1}))
        .view(field.sizes());
  }

  /// For each surface, the mean of a field of one channel.
  at::Tensor mean(const at::Tensor& field) const {
    return weights.mm(field.view({waves.size(1), polar.size(2), -1}).sum(0)) / (4 * space::pi);
  }

  at::Tensor waves;    ///< [order, meridian]
  at::Tensor polar;    ///< [order, degree, ring]
  at::Tensor weights;  ///< [1, ring]
  at::Tensor filter_inputs;
};

/// The networks of model/surface_network.hpp.
class SurfaceModel {
 public:
  SurfaceModel(Random& random, at::Device device) {
    using namespace surface;
    for (Index k = 0; k <= stages; ++k) {
      const Index inputs = k < stages ? stage_inputs(k) : filter_input_count;
      const Index outputs = k < stages ? stage_outputs(k) : stages * spread;
      const double last = (k + 1 == stages ? 0.03 : 1) * std::sqrt(3.0 / hidden);
      parameters.push_back(
          random_parameter({1, inputs, hidden}, std::sqrt(3.0 / double(inputs)), random, device));
      parameters.push_back(random_parameter({1, 1, hidden}, 1, random, device));
      parameters.push_back(random_parameter({1, hidden, outputs}, last, random, device));
      parameters.push_back(random_parameter({1, 1, outputs}, 0, random, device));
    }
  }

  /// In units of `refinement::height_unit`.
  at::Tensor heights(const Transforms& transforms, at::Tensor own) const {
    using namespace surface;
    const auto factors = perceptron(stages, transforms.filter_inputs).split(spread, 1);
    at::Tensor inputs = own;
    for (Index k = 0;; ++k) {
      const auto outputs =
          perceptron(k, inputs).split_with_sizes({spread, stage_outputs(k) - spread}, 1);
      const at::Tensor filtered = transforms.filtered(outputs[0], factors[k]);
      if (k + 1 == stages) return filtered.sum(1, true);
      own = own + outputs[1];
      inputs = at::cat({own, filtered}, 1);
    }
  }

  Network plain(Index k) const {
    Network network;
    network.activation = Activation::silu;
    for (const Index j : {4 * k, 4 * k + 2})
      network.layers.push_back({to_rows(parameters[j].mT()), to_rows(parameters[j + 1])});
    return network;
  }

  std::vector<at::Tensor> parameters;  ///< two weights and their biases for each network

 private:
  at::Tensor perceptron(Index k, const at::Tensor& inputs) const {
    const auto linear = [&](Index j, const at::Tensor& x) {
      return at::addmm(parameters[j + 1][0], x, parameters[j][0]);
    };
    return linear(4 * k + 2, at::silu(linear(4 * k, inputs)));
  }
};

/// Some shapes of one degree, as fields.
struct Examples {
  Examples(const Batch& batch, const Linear& whiten, at::Device device) {
    const space::Grid& grid = refinement::grid_for(batch[0]->degree);
    const auto count = Index(batch.size());
    Rows all(grid.size() * count, refinement::feature_count);
    Rows labels(all.rows(), 1);
    for (Index i = 0; i < count; ++i) {
      const space::SurfaceState state = batch[i]->state();
      const Rows own = refinement::features_of(state);
      const space::Fields values =
          grid.values(batch[i]->heights()) / refinement::height_unit(state.shape);
      for (Index k = 0; k < grid.size(); ++k) {
        const Index row = (k % grid.meridians() * grid.rings() + k / grid.meridians()) * count + i;
        all.row(row) = own.row(k);
        labels(row, 0) = float(values(k, 0));
      }
    }
    inputs = at::linear(to_tensor(all, device), to_tensor(whiten.weight, device),
                        to_tensor(whiten.bias, device)[0]);
    heights = to_tensor(labels, device);
  }

  at::Tensor inputs, heights;
};

std::vector<Batch> shuffled_batches(const space::Lessons& lessons, bool held_out, Random& random) {
  constexpr std::size_t batch_size = 8;
  Batch all;
  for (const space::Lesson& each : lessons.all) {
    if (each.is_held_out() == held_out) all.push_back(&each);
  }
  random.shuffle(all);
  std::ranges::stable_sort(all, {}, &space::Lesson::degree);
  std::vector<Batch> batches;
  for (const space::Lesson* each : all) {
    if (batches.empty() || batches.back().size() == batch_size ||
        batches.back()[0]->degree != each->degree)
      batches.emplace_back();
    batches.back().push_back(each);
  }
  random.shuffle(batches);
  return batches;
}

class SurfaceFit {
 public:
  SurfaceFit(const space::Lessons& lessons, const Linear& whiten, const FitOptions& options)
      : lessons_(lessons),
        whiten_(whiten),
        options_(options),
        device_(torch_device(options.cuda)),
        random_(options.seed),
        model_(random_, device_) {}

  void train() {
    constexpr double peak_rate = 4e-3;
    constexpr double warm_up = 0.01;  // of the run; the rate then falls linearly to zero
    std::vector<Soap> optimisers(model_.parameters.begin(), model_.parameters.end());
    double finished = 0;  // steps
    FitCheckpoint checkpoint(options_, [&] { return state_of(optimisers); }, {&finished, 1});
    checkpoint.load();
    for (Soap& optimiser : optimisers) optimiser.set_steps(std::int64_t(finished));
    for (std::int64_t epoch = 0, step = 0; epoch < options_.epochs; ++epoch) {
      const std::vector<Batch> batches = shuffled_batches(lessons_, false, random_);
      for (const Batch& batch : batches) {
        if (double(++step) <= finished) continue;  // the shuffles alone are taken again
        const auto gradients = torch::autograd::grad({loss(batch)}, model_.parameters);
        const double done = (double(step) - 0.5) / double(options_.epochs * batches.size());
        for (std::size_t j = 0; j < gradients.size(); ++j)
          optimisers[j].step(gradients[j], peak_rate * std::min(done / warm_up, 1 - done));
        finished = double(step);
        checkpoint.offer();
        options_.report(done);
      }
    }
  }

  std::vector<TrainedNetwork> result() {
    const c10::AutoGradMode no_gradients(false);
    std::vector<double> errors;
    Eigen::Array2d squares = Eigen::Array2d::Zero();  // of the errors, and of the heights
    for (const Batch& batch : shuffled_batches(lessons_, true, random_)) {
      const auto [missed, whole] = means(batch, 2);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const Eigen::Array2d own(missed[0][Index(i)].item<float>(),
                                 whole[0][Index(i)].item<float>());
        errors.push_back(std::sqrt(own[0] / (own[1] + 1e-30)));
        squares += own * std::pow(refinement::height_unit(batch[i]->state().shape), 2);
      }
    }
    std::ranges::sort(errors);
    std::vector<TrainedNetwork> all;
    for (Index k = 0; k <= surface::stages; ++k) {
      const Network network = model_.plain(k);
      all.push_back({network,
                     {"", network.widths(), network.activation, 1, options_.epochs,
                      std::int64_t(options_.seed), std::sqrt(squares[0] / squares[1]),
                      errors[errors.size() / 2]}});
    }
    return all;
  }

 private:
  /// For each shape, the mean of a power of the error, and that of the heights.
  std::pair<at::Tensor, at::Tensor> means(const Batch& batch, int power) {
    const Transforms& transforms =
        transforms_.try_emplace(batch[0]->degree, batch[0]->degree, device_).first->second;
    const Examples examples(batch, whiten_, device_);
    const at::Tensor error = model_.heights(transforms, examples.inputs) - examples.heights;
    return {transforms.mean(error.pow(power)), transforms.mean(examples.heights.pow(power))};
  }

  at::Tensor loss(const Batch& batch) {
    constexpr double floor = 0.05;  // of the unit of the heights
    const auto [missed, whole] = means(batch, 4);
    return ((missed + 1e-12).pow(0.25) / (whole.pow(0.25) + floor)).sum();
  }

  const space::Lessons& lessons_;
  const Linear& whiten_;
  const FitOptions& options_;
  at::Device device_;
  Random random_;
  SurfaceModel model_;
  std::map<Index, Transforms> transforms_;
};

}  // namespace

std::vector<TrainedNetwork> fit_surface_networks(const space::Lessons& lessons,
                                                 const Linear& whiten, const FitOptions& options) {
  SurfaceFit fit(lessons, whiten, options);
  fit.train();
  return fit.result();
}

}  // namespace mlarm
