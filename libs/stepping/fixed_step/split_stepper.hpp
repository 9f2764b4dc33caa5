#pragma once

#include <optional>

#include "stepping/fixed_step/coupled_flow.hpp"
#include "stepping/fixed_step/operators.hpp"
#include "stepping/stepper.hpp"
#include "stokes/coupling.hpp"
#include "support/scratch.hpp"

namespace mlarm {

struct SplitSettings {
  NearRule near;
  Index interaction_points = 0;  ///< the paper's N_LR
  double contact_gap = 0;        ///< in point spacings at that resolution
  std::int64_t exact_every = 0;  ///< first order: a lone vesicle's implicit step; 0 for never
};

/// What the split schemes share. They advect and relax each vesicle in turn, with one interaction
/// sum a step, and do not know whether their operators are exact or learned. They need a state
/// that has a background flow; see `with_first_flow`.
class SplitStepper : public Stepper {
 public:
  /// The three references must outlive the stepper.
  SplitStepper(const Suspension& suspension, const VesicleOperators& operators,
               const InteractionSum& sum, SplitSettings settings)
      : suspension_(suspension), operators_(operators), sum_(sum), settings_(settings) {}

  /// Like `with_first_flow`, but by this stepper's own operators, which need far less memory.
  State with_own_first_flow(State state) const;

 protected:
  using Fields = std::vector<VectorField>;

  /// The memory of a step, kept for the next.
  struct Workspace : SweepMemory {
    StandIns stand_ins;
    std::unique_ptr<BatchResponse> response;
    std::optional<Coupling> coupling;
    Fields midpoint, guess, imposed, miss;
    double time = 0;  ///< at which the imposed flow is taken
  };

  /// Finds the flow on the membranes at `shapes` and at `work.time`. It sets the background flow,
  /// tension, wall loads and advection velocity of `next`. The tension comes from the flow
  /// `work.guess`, which is improved if it proves far off.
  void interact_into(const std::vector<Curve>& shapes, Workspace& work, State& next) const;

  /// Like `interact_into`, without a workspace. It has no time, and so refuses an unsteady flow.
  State interact(const std::vector<Curve>& shapes, std::vector<VectorField>& guess,
                 StandIns& stand_ins) const;

  /// Counts the step from `state`, and settles the shapes of `next`.
  void finish(const State& state, double duration, const StandIns& stand_ins, State& next) const;

  const Suspension& suspension_;
  const VesicleOperators& operators_;
  const InteractionSum& sum_;
  SplitSettings settings_;
  std::shared_ptr<WorkspacePool<Workspace>> workspaces_ =
      std::make_shared<WorkspacePool<Workspace>>();

 private:
  /// Sets the responses, the imposed flow and the coupling of `work` for these shapes.
  void prepare(const std::vector<Curve>& shapes, Workspace& work) const;

  /// The coupled system of a prepared workspace. Each of its sweeps sets the tension of `next`.
  CoupledSystem system_of(Workspace& work, State& next) const;

  /// Sets the background flow, tension and wall loads of `next`, starting from `work.guess`.
  void find_flow(Workspace& work, State& next) const;
};

/// The paper's scheme: X′ = R(X + Δt·V[X] u), with the tension from the last step's flow.
class EulerSplit final : public SplitStepper {
 public:
  using SplitStepper::SplitStepper;

  State step(const State& state, double duration) const override;

 private:
  State implicit_step(const State& state, double duration) const;
};

/// Second order. With R½ the relaxation over Δt/2 and v the extrapolated advection velocity,
///
///     H = R½(X + ½Δt·v),   u from the forces at H,   X′ = R½(R½(X) + Δt·V[H] u).
///
/// Neighbours feel a shape that has just relaxed. Otherwise a short wave, whose force really lasts
/// far less than Δt, would drive them for the whole step.
///
/// The tension needs u before u is known, so u is predicted by an α-β filter that is stable in a
/// crowd. Where the prediction misses, the sum is repeated, and if that does not help, GMRES finds
/// u.
class MidpointSplit final : public SplitStepper {
 public:
  using SplitStepper::SplitStepper;

  State step(const State& state, double duration) const override;

  void step_into(const State& state, double duration, State& next) const override;

  /// Advection is explicit, so the strain in one step is limited. So is τ(1/λ − 1): a thin interior
  /// lets a membrane relax up to 1/λ times as fast, and some of that is explicit too.
  double longest_piece(const State& state, double duration) const override;

 private:
  /// The advection velocity to predict with, when there is no earlier step.
  void first_velocity(const State& state, Workspace& work, Fields& velocity) const;
};

/// The largest root-mean-square gradient of a flow along any membrane.
double flow_gradient(const Suspension& suspension, const std::vector<VectorField>& flow);

/// `state` with the tension, background flow and wall loads that belong to its shapes. They come
/// from two small implicit steps, which leave the shapes as they are.
State with_first_flow(const Suspension& suspension, State state);

}  // namespace mlarm
