#include "training/fitting.hpp"

#include <gtest/gtest.h>

#include "inference/networks/torch_backend.hpp"
#include "training/pca.hpp"

namespace mlarm {
namespace {

Rows normal_rows(Index rows, Index columns, Random& random) {
  return Rows::NullaryExpr(rows, columns, [&] { return float(random.normal()); });
}

/// With x₀ even and x₁ odd under the mirror, the targets are even and odd.
Samples toy_samples(Index count, Random& random) {
  Samples samples{normal_rows(count, 2, random), Rows(count, 2)};
  const auto x = samples.inputs.array();
  samples.targets << x.col(0).sin() + x.col(1).cos(), x.col(0) * x.col(1).sin();
  return samples;
}

float error_on(const Network& network, const Samples& samples) {
  return (network(samples.inputs) - samples.targets).norm() / samples.targets.norm();
}

TEST(Pca, RecoversAKnownSpectrum) {
  Random random(1);
  const Rows mixing = (Rows(2, 3) << 0, 3, 4, 1, 0, 0).finished();
  const Rows samples =
      Linear{mixing.transpose(), Eigen::RowVectorXf::Ones(3)}(normal_rows(20000, 2, random));
  const PcaBasis one = fit_pca(samples, 1);
  EXPECT_NEAR(one.energy(), 25.0 / 26, 3e-3);
  EXPECT_NEAR(std::abs(one.components(0, 2)), 0.8, 1e-3);
  const PcaBasis two = fit_pca(samples, 2);
  const Eigen::VectorXd sample = samples.row(7).cast<double>();
  EXPECT_LT((two.rebuild(two.project(sample)) - sample).norm(), 1e-5);
}

TEST(PaperFit, LearnsAndIsSeeded) {
  prepare_torch(1, false);
  Random random(2);
  const Samples training = toy_samples(20000, random);
  const Samples held_out = toy_samples(500, random);
  const auto fit = [&] {
    return fit_paper_network(training, held_out, {48, 48, 2}, {20, 1}).network;
  };
  const float error = error_on(fit(), held_out);
  EXPECT_LT(error, 0.2);
  EXPECT_EQ(error_on(fit(), held_out), error);
}

TEST(PaperFit, StopsWhenThereIsNothingToLearn) {
  Random random(3);
  const auto noise = [&] {
    return Samples{normal_rows(2000, 2, random), normal_rows(2000, 2, random)};
  };
  EXPECT_LT(fit_paper_network(noise(), noise(), {8, 2}, {500, 1}).epochs, 100);
}

TEST(SymmetricFit, LearnsAndCommutesWithTheMirror) {
  prepare_torch(1, false);
  Random random(4);
  const Parities parities{0, mirror_odd};
  const Network network =
      fit_symmetric_network(toy_samples(8192, random), {parities, parities, 64, 2, 1}, {40, 1})
          .network;
  const Samples held_out = toy_samples(500, random);
  EXPECT_LT(error_on(network, held_out), 0.05);
  const Rows mirror = Eigen::Vector2f(1, -1).asDiagonal();
  EXPECT_LT(
      (network(held_out.inputs * mirror) - network(held_out.inputs) * mirror).cwiseAbs().maxCoeff(),
      1e-5);
}

TEST(OnGpu, BothKindsOfNetworkTrain) {
  if (const auto reason = cuda_obstacle()) GTEST_SKIP() << *reason;
  prepare_torch(1, true);
  Random random(6);
  const Samples training = toy_samples(20000, random);
  const Samples held_out = toy_samples(500, random);
  const Parities parities{0, mirror_odd};
  const FitOptions options{20, 1, true};
  EXPECT_LT(error_on(fit_paper_network(training, held_out, {48, 48, 2}, options).network, held_out),
            0.2);
  EXPECT_LT(
      error_on(fit_symmetric_network(training, {parities, parities, 64, 2, 1}, options).network,
               held_out),
      0.05);
}

TEST(TorchScript, TorchAndOurKernelRunTheSavedNetworkAlike) {
  Random random(5);
  const auto linear = [&](Index from, Index to) {
    return Linear{0.3F * normal_rows(to, from, random), normal_rows(1, to, random)};
  };
  const Network plain{
      {linear(7, 33), linear(33, 20), linear(20, 5)}, Activation::leaky_relu, {}, {}};
  const Network full{plain.layers, Activation::silu, linear(5, 41), linear(7, 41)};
  for (const Network& network : {plain, full}) {
    const std::string bytes = to_torchscript(network);
    const NetworkRunner ours = cpu_runner(read_torchscript(bytes, network.activation).value());
    for (const Index batch : {1, 5, 6, 47, 100}) {
      const Rows inputs = normal_rows(batch, 7, random);
      const Rows expected = network(inputs);
      EXPECT_LT((torch_runner(bytes, false)(inputs) - expected).norm(), 1e-5 * expected.norm());
      EXPECT_LT((ours(inputs) - expected).norm(), 1e-5 * expected.norm());
    }
  }
  EXPECT_FALSE(read_torchscript("not a module", Activation::silu));
}

}  // namespace
}  // namespace mlarm
