#include "stepping/fixed_step/coupled_flow.hpp"

#include "geometry/fourier.hpp"
#include "stepping/fixed_step/fixed_point.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

double size_of(const VectorField& flow, const CoupledSystem& system, CoupledSettings::Scale scale) {
  if (scale == CoupledSettings::Scale::both_parts) {
    const VectorField imposed = joined(system.imposed);
    return std::sqrt(imposed.abs2().sum() + (flow - imposed).abs2().sum());
  }
  const Index points = system.imposed[0].size();
  const auto by_vesicle = flow.reshaped(points, flow.size() / points);
  return std::sqrt(flow.abs2().sum() - double(points) * by_vesicle.colwise().mean().abs2().sum());
}

}  // namespace

std::vector<VectorField> at_points(const std::vector<VectorField>& fields, Index points) {
  if (fields[0].size() == points) return fields;
  return parallel_map(fields.size(), [&](std::size_t i) { return resample(fields[i], points); });
}

void CoupledSystem::sweep(const Fields& guess, SweepMemory& memory, Fields& background) const {
  forces(guess, memory.resultants, memory.double_layers);
  const InPhase phase(Phase::other);
  const Index low = interaction_points;
  const Index points = guess[0].size();
  if (low != points) {
    memory.resultants = at_points(memory.resultants, low);
    for (VectorField& density : memory.double_layers) {
      if (density.size() > 0) density = resample(density, low);
    }
  }
  coupling.flow_into(memory.resultants, memory.double_layers, memory.for_coupling, memory.induced);
  background.resize(guess.size());
  parallel_for(guess.size(), [&](std::size_t i) {
    const auto induced = memory.induced.velocity.segment(Index(i) * low, low);
    if (low == points) {
      background[i] = imposed[i] + induced;
    } else {
      background[i] = imposed[i] + resample(induced, points);
    }
  });
}

CoupledOutcome solve_coupled(const CoupledSystem& system, const CoupledSettings& settings,
                             std::vector<VectorField>& guess, SweepMemory& memory,
                             std::vector<VectorField>& background) {
  const Index points = guess[0].size();
  CoupledOutcome outcome;
  const auto swept_by = [&](const CoupledSystem& which, const VectorField& flow) {
    for (std::size_t i = 0; i < guess.size(); ++i)
      guess[i] = flow.segment(Index(i) * points, points);
    which.sweep(guess, memory, background);
    ++outcome.sweeps;
    return joined(background);
  };
  const auto exactly = [&](const VectorField& flow) { return swept_by(system, flow); };
  const auto roughly = [&](const VectorField& flow) { return swept_by(*settings.rough, flow); };
  std::function<double(const VectorField&)> scale;  // without one, GMRES takes the whole flow
  if (settings.scale != CoupledSettings::Scale::whole)
    scale = [&](const VectorField& flow) { return size_of(flow, system, settings.scale); };
  const FixedPoint result = settings.rough != nullptr
                                ? refine_affine(exactly, roughly, settings.roughness, joined(guess),
                                                settings.tolerance, settings.most_iterations, scale)
                                : solve_affine(exactly, joined(guess), settings.tolerance,
                                               settings.most_iterations, scale);
  if (settings.rough == nullptr) exactly(result.solution);  // refinement has ended with that
  outcome.iterations = result.iterations;
  outcome.converged = result.converged;
  return outcome;
}

}  // namespace mlarm
