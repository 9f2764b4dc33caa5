// The `respond` and `relax` of the fast model, for programs that work vesicle by vesicle. They are
// built on the functions for batches, and no stepper calls them.

#include "inference/operators/fast_answers.hpp"

namespace mlarm {

/// One vesicle's lane of `Answers`.
class FastOperators::OneAnswer final : public Response {
 public:
  static Responses all(const std::shared_ptr<Answers>& answers) {
    Responses responses = std::move(answers->exact_);
    answers->exact_.resize(responses.size());
    for (std::size_t i = 0; i < responses.size(); ++i) {
      if (!responses[i]) responses[i] = std::make_unique<OneAnswer>(answers, i);
    }
    return responses;
  }

  OneAnswer(std::shared_ptr<const Answers> answers, std::size_t vesicle)
      : answers_(std::move(answers)), pack_(vesicle / pack_size), lane_(int(vesicle % pack_size)) {}

  VectorField advect(const VectorField& background) const override {
    InteriorPack::Memory memory;
    return lane_of(answers_->advect_pack(pack_, in_all_lanes(background), memory), lane_);
  }

  MembraneStress stress(const VectorField& background) const override {
    InteriorPack::Memory memory;
    const auto all = answers_->stress_pack(pack_, in_all_lanes(background), memory);
    return {lane_of(all.tension, lane_).real(), lane_of(all.resultant, lane_),
            lane_of(all.double_layer, lane_)};
  }

 private:
  std::shared_ptr<const Answers> answers_;
  std::size_t pack_;
  int lane_;
};

Responses FastOperators::respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const {
  const auto answers = std::make_shared<Answers>();
  answers->assign(*this, shapes, stand_ins);
  return OneAnswer::all(answers);
}

std::vector<Curve> FastOperators::relax(const std::vector<Curve>& shapes, double duration,
                                        StandIns& stand_ins) const {
  std::vector<Curve> relaxed = shapes;
  relax_in_place(relaxed, duration, stand_ins);
  return relaxed;
}

}  // namespace mlarm
