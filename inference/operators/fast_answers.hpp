#pragma once

#include "inference/operators/fast_operators.hpp"
#include "inference/operators/interior_pack.hpp"
#include "model/fast_pack.hpp"
#include "support/parallel.hpp"

// The private parts of FastOperators that its two source files share.

namespace mlarm {

template <typename Body>
void for_each_pack(std::size_t count, const Body& body) {
  parallel_blocks(count, pack_size, [&](std::size_t first, std::size_t size) {
    body(first / pack_size, Members(first, size));
  });
}

struct FastOperators::Batch {
  std::size_t copies = 1;  ///< divides the size of a pack, so one thread has all of a vesicle's
  std::vector<fast::ShapePack> packs;
  SampleBlocks inputs;
  SampleBlocks labels;
};

/// The learned operators act on the stretch rate of the flow, so a rigid motion passes exactly.
class FastOperators::Answers final : public BatchResponse {
 public:
  void assign(const FastOperators& operators, const std::vector<Curve>& shapes,
              StandIns& stand_ins);

  void advect(const Fields& background, Fields& velocity) const override;
  void stress(const Fields& background, std::vector<ScalarField>& tension,
              Fields& resultants) const override;
  void stress_and_layers(const Fields& background, std::vector<ScalarField>& tension,
                         Fields& resultants, Fields& double_layers) const override;

 private:
  friend class OneAnswer;
  using Memory = InteriorPack::Memory;

  struct PackStress {
    Pack resultant;
    Pack tension;       ///< in the real part
    Pack double_layer;  ///< empty without contrast
  };

  void assign_interiors(const FastOperators& operators, const StandIns& stand_ins);

  // These take the background flow.
  Pack advect_pack(std::size_t pack, Pack flow, Memory& memory) const;
  PackStress stress_pack(std::size_t pack, Pack flow, Memory& memory) const;

  /// V without contrast, and the whole velocity with it. Both work in place.
  void apply_advection(std::size_t pack, std::span<Complex4> flow) const;
  void find_velocity(std::size_t pack, std::span<Complex4> flow, Memory& memory) const;

  const Suspension* suspension_ = nullptr;
  Batch batch_;
  SampleBlocks traction_;
  Responses exact_;  ///< null for a vesicle that the networks serve

  std::vector<char> has_contrast_;  ///< by pack, like the next two
  std::vector<InteriorPack> interiors_;
  mutable std::vector<Memory> memories_;
  SampleBlocks rate_inputs_;
  SampleBlocks rates_;
};

}  // namespace mlarm
