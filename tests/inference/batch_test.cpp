#include <gtest/gtest.h>

#include <atomic>

#include "inference/networks/block_network.hpp"
#include "inference/networks/torch_backend.hpp"
#include "inference/operators/fast_operators.hpp"
#include "simulation/simulation.hpp"
#include "support/parallel.hpp"
#include "tests/reference.hpp"
#include "tests/shapes.hpp"

#ifndef __SANITIZE_ADDRESS__
namespace {
std::atomic<std::int64_t> allocations = 0;
}  // namespace

// glibc's own, behind the names that this program counts.
extern "C" void* __libc_malloc(std::size_t);
extern "C" void* __libc_memalign(std::size_t, std::size_t);

extern "C" void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

extern "C" void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}
#endif

namespace mlarm {
namespace {

Model fast_model() { return {ModelFolder(Path(MLARM_SOURCE_DIR) / "models/fast"), false}; }

RunConfig crowd(int vesicles, const std::vector<std::string>& settings = {}) {
  std::vector<std::string> all = settings;
  all.push_back(fmt::format("vesicles=[{{fill: {{count: {}, seed: 1}}}}]", vesicles));
  return reference::load(reference::couette_three, all);
}

Rows run_in_blocks(const BlockRunner& runner, const Rows& rows) {
  SampleBlocks inputs;
  SampleBlocks outputs;
  inputs.resize(rows.rows(), rows.cols());
  for (Index j = 0; j < rows.size(); ++j) {
    inputs.of(j / rows.cols())[j % rows.cols() * SampleBlocks::block_size] =
        rows(j / rows.cols(), j % rows.cols());
  }
  runner(inputs, outputs);
  return Rows::NullaryExpr(rows.rows(), Index(outputs.width()), [&](Index i, Index j) {
    return outputs.of(i)[j * SampleBlocks::block_size];
  });
}

TEST(BlockNetwork, EqualsTorchOnTheShippedNetworksWithAQuarterOfTheWork) {
  const Model model = fast_model();
  Random random(1);
  for (const auto& [name, record] : model.manifest.networks) {
    const std::string bytes = model.folder.network_bytes(model.manifest, name);
    const Network network = read_torchscript(bytes, record.activation).value();
    const Rows inputs = Rows::NullaryExpr(43, network.input_size(), [&](Index, Index j) {
      return float(random.normal() * (j < model.basis.modes() ? model.manifest.input_scale[j] : 1));
    });
#ifdef MLARM_HAS_TORCH
    const Rows expected = run_in_blocks(in_blocks(torch_runner(bytes, false)), inputs);
#else
    const Rows expected = network(inputs);
#endif
    const BlockRunner ours = cpu_block_runner(network);
    const Rows found = run_in_blocks(ours, inputs);
    EXPECT_LT((found - expected).norm(), 1e-5 * expected.norm()) << name;
    for (const Index count : {1, 2, 3, 9, 17}) {  // each size has its own kernel
      EXPECT_EQ((run_in_blocks(ours, inputs.topRows(count)) - found.topRows(count)).norm(), 0)
          << count;
    }
    Index weights =
        network.skip->weight.size() + (network.expand ? network.expand->weight.size() : 0);
    for (const Linear& layer : network.layers) weights += layer.weight.size();
    EXPECT_LT(BlockNetwork(network).multiply_adds(), 0.26 * double(weights)) << name;
  }
}

TEST(BlockNetwork, RunsANetworkWithoutSymmetry) {
  Random random(2);
  const auto normal = [&](Index rows, Index columns) -> Rows {
    return Rows::NullaryExpr(rows, columns, [&] { return float(0.3 * random.normal()); });
  };
  const auto linear = [&](Index from, Index to) { return Linear{normal(to, from), normal(1, to)}; };
  for (const Index width : {13, 32}) {
    for (const Activation activation : {Activation::silu, Activation::leaky_relu}) {
      const Network network{{linear(7, width), linear(width, width), linear(width, 5)},
                            activation,
                            linear(5, 11),
                            linear(7, 11)};
      for (const Index count : {1, 30}) {
        const Rows inputs = normal(count, 7);
        EXPECT_LT((run_in_blocks(cpu_block_runner(network), inputs) - network(inputs)).norm(),
                  1e-5 * network(inputs).norm());
      }
    }
  }
}

TEST(TorchScriptReader, RefusesDamageWithoutHarm) {
  const Model model = fast_model();
  const std::string bytes = model.folder.network_bytes(model.manifest, "traction");
  const std::size_t pickle = bytes.find("layer0_weight");
  Random random(3);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::string damaged = bytes;
    damaged[trial % 2 == 0 ? pickle + random.bits() % 700
                           : bytes.size() - 1 - random.bits() % 1000] ^=
        char(1 + random.bits() % 255);
    const auto network = read_torchscript(damaged, Activation::silu);
    refused += int(!network);
    EXPECT_TRUE(!network || network->input_size() == 30);
    EXPECT_FALSE(read_torchscript(bytes.substr(0, random.bits() % bytes.size()), Activation::silu));
  }
  EXPECT_GT(refused, 50);
}

TEST(FastOperators, AnswerForABatchAsForEachVesicle) {
  const RunConfig config = crowd(7);
  Suspension suspension = config.suspension();
  suspension.materials[5].bending_rigidity = 3;
  const FastOperators operators(fast_model(), suspension);
  const std::vector<Curve>& shapes = config.vesicles.shapes;
  std::vector<VectorField> flow, velocity, resultants;
  for (const Curve& shape : shapes) flow.emplace_back(100 * shape.conjugate().square());
  StandIns stand_ins{0, 0, 1, 0, 0, 0, 0};
  std::unique_ptr<BatchResponse> batch;
  std::vector<ScalarField> tension;
  operators.respond_all(shapes, stand_ins, batch);
  batch->advect(flow, velocity);
  batch->stress(flow, tension, resultants);
  const Responses each = operators.respond(shapes, stand_ins);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    EXPECT_EQ(largest(each[i]->advect(flow[i]) - velocity[i]), 0) << i;
    EXPECT_EQ(largest(each[i]->stress(flow[i]).resultant - resultants[i]), 0) << i;
  }
  std::vector<Curve> first = shapes;
  std::vector<Curve> second(shapes.rbegin(), shapes.rend());
  const VectorField expected = joined(operators.relax(second, 1e-4, stand_ins));
  operators.relax_both(first, second, 1e-4, stand_ins);
  EXPECT_EQ(largest(joined(second) - expected), 0);
  EXPECT_EQ(largest(joined(first) - joined(operators.relax(shapes, 1e-4, stand_ins))), 0);
}

TEST(FastStep, StartsFromTheSameFlowAsTheImplicitSolver) {
  const Simulation simulation(crowd(30));
  State relaxed;
  relaxed.shapes = reference::run_for(simulation.stepper(), simulation.start(), 1e-3, 1e-4).shapes;
  const State own = simulation.started(relaxed);
  const State exact = with_first_flow(simulation.suspension(), relaxed);
  EXPECT_LT(largest(joined(own.background) - joined(exact.background)),
            0.01 * largest(joined(exact.background)));
  EXPECT_NEAR(own.wall_loads[1].torque / exact.wall_loads[1].torque, 1, 1e-3);
}

TEST(FastStep, DoesNotDependOnTheThreads) {
  const auto shapes_with = [](int threads) {
    set_thread_count(threads);
    const Simulation simulation(crowd(81));
    const State state = reference::run_for(simulation.stepper(), simulation.start(), 0.02, 1e-4);
    set_thread_count(1);
    EXPECT_GT(state.counters.contacts, 0);
    return joined(state.shapes);
  };
  EXPECT_EQ(largest(shapes_with(1) - shapes_with(3)), 0);
}

TEST(FastStep, AllocatesNothingOnceItsBuffersHaveGrown) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer has its own allocator";
#else
  for (const RunConfig& config : {crowd(81), reference::load(reference::shear, {}),
                                  crowd(20, {"vesicle.viscosity_contrast=5"})}) {
    const Simulation simulation(config);
    const State developed =
        reference::run_for(simulation.stepper(), simulation.start(), 0.02, 1e-4);
    State state;
    State spare;
    const auto count_allocations = [&] {
      state = developed;
      const std::int64_t before = allocations;
      for (int step = 0; step < 20; ++step)
        advance_in_place(simulation.stepper(), state, spare, 1e-4);
      return allocations - before;
    };
    EXPECT_GT(count_allocations(), 0);  // `spare` is empty at first
    EXPECT_EQ(count_allocations(), 0);
  }
#endif
}

TEST(OnGpu, EverySolverAgreesWithTheCpu) {
  if (const auto reason = cuda_obstacle()) GTEST_SKIP() << *reason;
  for (const char* solver : {"model=fast", "model=paper", "solver=implicit"}) {
    const auto shapes_on = [&](bool cuda) {
      const Simulation simulation(crowd(47, {solver}), cuda);
      return joined(
          reference::run_for(simulation.stepper(), simulation.start(), 1e-3, 1e-4).shapes);
    };
    EXPECT_LT(largest(shapes_on(true) - shapes_on(false)), 1e-4) << solver;
  }
}

}  // namespace
}  // namespace mlarm
