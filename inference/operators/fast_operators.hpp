#pragma once

#include "inference/networks/network_runner.hpp"
#include "stepping/fixed_step/exact_operators.hpp"

// The networks' weights are tied, so that they commute with the mirror image and the half turn.
// They are thus continuous where the standard frame flips, and a symmetric shape stays symmetric.
// The reduced area needs no input of its own, since the tangent's angle fixes it.
//
// Contrast needs no learning. The membrane's velocity v solves v + (λ − 1) V K v = V u + u_self,
// where V and the relaxation velocity u_self are the networks' own, for λ = 1, and K is a smooth
// sum over the membrane's points. Tension and force are those of λ = 1 in the flow u − (λ − 1) K v.

namespace mlarm {

/// The three networks of the `fast` model. A shape whose novelty is beyond the model's limit takes
/// exact operators instead, for the rest of the step; so does a material that it does not cover.
///
/// With viscosity contrast λ, short waves relax 2/(1 + λ) times as fast. `relax` runs the whole
/// relaxation at that pace, and `advect` gives all the rest of the velocity; see InteriorPack.
class FastOperators final : public VesicleOperators {
 public:
  FastOperators(const Model& model, const Suspension& suspension);

  /// Whether the networks serve vesicles of this material.
  bool covers(const Material& material) const;

  static constexpr double least_contrast = 0.2;
  static constexpr double most_contrast = 10;

  /// A duration beyond the network's range of τ is taken in equal parts.
  void relax_in_place(std::vector<Curve>& shapes, double duration,
                      StandIns& stand_ins) const override;
  void relax_both(std::vector<Curve>& first, std::vector<Curve>& second, double duration,
                  StandIns& stand_ins) const override;
  void respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                   std::unique_ptr<BatchResponse>& reused) const override;

  Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const override;
  std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                           StandIns& stand_ins) const override;

 private:
  struct Batch;
  class Answers;
  class OneAnswer;

  /// The material whose relaxation `relax` follows.
  Material relaxing(std::size_t vesicle) const;

  // In these, `shapes` holds as many shapes of each vesicle, side by side, as the batch has copies.

  /// Fills the batch's shapes and inputs. With a `duration`, τ follows the PCA coefficients.
  void encode(const std::vector<Curve>& shapes, std::optional<double> duration, Batch& batch,
              StandIns& stand_ins) const;
  void relax_once(std::vector<Curve>& shapes, double duration, Batch& batch,
                  StandIns& stand_ins) const;
  void relax_copies(std::vector<Curve>& shapes, double duration, Batch& batch,
                    StandIns& stand_ins) const;

  const Suspension& suspension_;
  ExactOperators exact_;
  Manifest manifest_;
  PcaBasis basis_;
  BlockRunner relaxation_;
  BlockRunner traction_;
  BlockRunner response_;
};

}  // namespace mlarm
