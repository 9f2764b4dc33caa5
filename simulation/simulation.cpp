#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include "inference/operators/fast_operators.hpp"
#include "inference/operators/learned_inverses.hpp"
#include "inference/operators/paper_operators.hpp"
#include "model/model_choice.hpp"
#include "problem/checks.hpp"
#include "problem/fine_shapes.hpp"
#include "simulation/paper_limits.hpp"
#include "stepping/controlled_stepper.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "stepping/fixed_step/split_stepper.hpp"
#include "stokes/cuda_sum.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

RunSettings on_device(RunSettings settings, bool cuda) {
  settings.cuda = cuda;
  return settings;
}

void check_fixed_step_contrasts(const std::vector<Material>& materials) {
  constexpr double most_contrast = 20;
  for (std::size_t i = 0; i < materials.size(); ++i) {
    if (materials[i].viscosity_contrast <= most_contrast) continue;
    throw KeyError(
        "time.tolerance",
        fmt::format("is needed, since vesicle {} has a viscosity_contrast of {:g}. Without error "
                    "control it must be from 0.1 to {}",
                    i + 1, materials[i].viscosity_contrast, most_contrast));
  }
}

void note_uncovered(const std::vector<Material>& materials, const std::string& model,
                    const Manifest& manifest, const FastOperators& operators) {
  const auto uncovered = [&](const Material& material) { return !operators.covers(material); };
  const auto first = std::ranges::find_if(materials, uncovered);
  if (first == materials.end()) return;
  notice(
      "the model '{}' covers reduced_area {:.4g} to {:.4g} and viscosity_contrast {} to {}. Exact "
      "operators, which are slower, serve {} of the {} vesicles; the first is vesicle {}, with "
      "{:.4g} and {:.4g}",
      model, manifest.reduced_area - manifest.reduced_area_spread,
      manifest.reduced_area + manifest.reduced_area_spread, FastOperators::least_contrast,
      FastOperators::most_contrast, std::ranges::count_if(materials, uncovered), materials.size(),
      first - materials.begin() + 1, first->reduced_area, first->viscosity_contrast);
}

/// The model whose network serves the blocks of error control, unless exact ones are to be used.
std::optional<ModelFolder> block_model(const RunSettings& settings) {
  if (settings.solver != Solver::mlarm) return {};
  if (settings.model != "fast") {
    ModelFolder named = find_model(settings);
    if (named.manifest().kind == "block") return named;
    notice("error control does not use the model '{}'. To use it, leave out time.tolerance",
           settings.model);
  }
  return ModelFolder(data_folder() / "models" / "block");
}

}  // namespace

RunSettings with_tolerance_settled(RunSettings settings, const Problem& problem) {
  const Scheme scheme = scheme_for(settings, problem);
  return settled_for(scheme, std::move(settings), problem);
}

Simulation::Simulation(const Problem& problem, const RunSettings& settings)
    : Simulation(problem, settings, scheme_for(settings, problem, false), nullptr) {}

Simulation::Simulation(const RunConfig& config, bool cuda)
    : Simulation(config, on_device(config.settings(), cuda)) {}

Simulation::Simulation(const RunConfig& config, const RunSettings& settings)
    : Simulation(config.problem(), settings, config.source.checked([&] {
        return scheme_for(settings, config.problem(), false);
      }),
                 &config) {}

Simulation::Simulation(const Problem& problem, const RunSettings& settings, Scheme scheme,
                       const RunConfig* config)
    : scheme_(scheme), cuda_(settings.cuda) {
  if (config == nullptr) {
    check_run(problem, settings, scheme);
    set_up(problem, settings);
  } else {
    origin_ = config->source.file().string() + ": ";
    config->source.checked([&] { set_up(problem, settings); });
  }
}

void Simulation::set_up(const Problem& problem, const RunSettings& given) {
  if (cuda_) require_cuda();
  const RunSettings settings = settled_for(scheme_, given, problem);
  suspension_ = suspension_of(problem, settings);
  start_ = starting_state(problem.vesicles, problem.flow.walls.size());
  if (scheme_ == Scheme::error_control) return use_error_control(problem, settings);
  check_fixed_step_contrasts(problem.vesicles.materials);
  step_ = settings.step;
  if (scheme_ == Scheme::exact_split) {
    order_ = settings.order.value_or(settings.model == "paper" ? 1 : 2);
    operators_ = std::make_unique<ExactOperators>(suspension_, order_);
    // The paper's plain quadrature is for single layers alone.
    use_split(settings, order_ == 1 && !suspension_.has_contrast());
  } else if (scheme_ == Scheme::implicit) {
    order_ = settings.order.value_or(2);
    sum_ = sum_for(std::min(settings.gmres_tolerance, 1e-6), cuda_);
    rough_sum_ = sum_for(rough_sum_tolerance, cuda_);
    stepper_ = std::make_unique<ImplicitSolver>(
        suspension_, *sum_, ImplicitSettings{order_, settings.gmres_tolerance, rough_sum_.get()});
  } else {
    use_model(settings);
  }
}

void Simulation::use_error_control(const Problem& problem, const RunSettings& settings) {
  ControlSettings control{Accuracy(*settings.tolerance, problem)};
  if (const auto folder = block_model(settings)) {
    control.inverses = std::make_shared<LearnedInverses>(Model(*folder, cuda_));
    model_checksum_ = folder->checksum();
  }
  if (control.accuracy.is_watched) control.fine.emplace(*settings.tolerance / 10, problem);
  if (settings.keep_points) control.points = problem.shape_points();
  order_ = control.most_order = settings.order.value_or(highest_order);
  // A step would not notice what an unsteady flow does between its ends.
  if (problem.flow.unsteady_flow)
    control.longest_step = settings.save_every.value_or(settings.end / 100);
  control.longest_step = settings.step.value_or(control.longest_step);
  start_.shapes = fine_shapes(problem.vesicles, *settings.tolerance);
  for (const Particle& each : problem.particles) start_.shapes.push_back(each.shape);
  start_.tracers = problem.tracers;
  control.cuda = cuda_;
  auto stepper = std::make_unique<ControlledStepper>(suspension_, problem.flow, control);
  controlled_ = stepper.get();
  stepper_ = std::move(stepper);
}

void Simulation::use_model(const RunSettings& settings) {
  const Model model(find_model(settings), cuda_);
  model_checksum_ = model.folder.checksum();
  const bool is_fast = scheme_ == Scheme::fast_split;
  order_ = settings.order.value_or(is_fast ? 2 : 1);
  if (is_fast) {
    auto operators = std::make_unique<FastOperators>(model, suspension_);
    note_uncovered(suspension_.materials, settings.model, model.manifest, *operators);
    operators_ = std::move(operators);
    use_split(settings, false);
    starter_ = dynamic_cast<const SplitStepper*>(stepper_.get());
    return;
  }
  step_ = checked_paper_step(settings, suspension_, model.manifest);
  operators_ = std::make_unique<PaperOperators>(model, suspension_, *step_);
  use_split(settings, true);
}

void Simulation::use_split(const RunSettings& settings, bool as_in_paper) {
  // The error of this sum, and of the plain rule beyond the near zone, is below that of splitting.
  sum_ = sum_for(1e-4, cuda_);
  const Index points = start_.shapes[0].size();
  const SplitSettings split =
      as_in_paper ? SplitSettings{{.zone = 1.5, .refinement = 0},
                                  interaction_points_for(settings, points),
                                  0.5,
                                  settings.exact_every}
                  : SplitSettings{{.zone = 2.5, .refinement = 2, .precision = Precision::float32},
                                  points,
                                  unresolved_gap,
                                  0};
  if (order_ == 1) {
    stepper_ = std::make_unique<EulerSplit>(suspension_, *operators_, *sum_, split);
  } else {
    stepper_ = std::make_unique<MidpointSplit>(suspension_, *operators_, *sum_, split);
  }
}

State Simulation::start() const {
  if (controlled_ != nullptr) {
    try {
      return started(start_);
    } catch (const StepFailure& failure) {
      throw InputError("{}at the start, {}; check the sizes, the units and any given points",
                       origin_, failure.what());
    }
  }
  State state = started(start_);
  for (std::size_t i = 0; i < state.shapes.size(); ++i) {
    if (state.tension[i].allFinite() && state.background[i].allFinite()) continue;
    throw InputError(
        "{}the flow at vesicle {} is not finite at the start; check the sizes and units", origin_,
        i + 1);
  }
  return state;
}

State Simulation::started(State state) const {
  if (controlled_ != nullptr) {
    controlled_->begin(state);
    return state;
  }
  return starter_ != nullptr ? starter_->with_own_first_flow(std::move(state))
                             : with_first_flow(suspension_, std::move(state));
}

double Simulation::next_step(const State& state, double remaining) const {
  constexpr double rounding = 1 + 1e-6;
  if (!state.history.empty()) {
    const double ahead = state.history.times[0] - state.time;
    return std::min(remaining, ahead > 0 ? ahead : state.history.next_step);
  }
  if (step_) return remaining * rounding < *step_ ? remaining : *step_;
  // About the strain of the reference cases at step 1e-4, whose errors docs/fixed_step.md gives.
  constexpr double strain_per_step = 0.035;
  constexpr double longest_tau = 2e-4;
  const double wanted = std::min(strain_per_step / flow_gradient(suspension_, state.background),
                                 longest_tau * suspension_.shortest_relaxation_time());
  return remaining / std::ceil(remaining / wanted / rounding);
}

}  // namespace mlarm
