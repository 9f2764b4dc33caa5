#include "stepping/fixed_step/operators.hpp"

#include "support/parallel.hpp"

namespace mlarm {
namespace {

class SeparateResponses final : public BatchResponse {
 public:
  explicit SeparateResponses(Responses responses) : responses_(std::move(responses)) {}

  void advect(const Fields& background, Fields& velocity) const override {
    velocity = parallel_map(responses_.size(),
                            [&](std::size_t i) { return responses_[i]->advect(background[i]); });
  }

  void stress(const Fields& background, std::vector<ScalarField>& tension,
              Fields& resultants) const override {
    Fields unused;
    stress_and_layers(background, tension, resultants, unused);
  }

  void stress_and_layers(const Fields& background, std::vector<ScalarField>& tension,
                         Fields& resultants, Fields& double_layers) const override {
    tension.resize(responses_.size());
    double_layers.resize(responses_.size());
    resultants = parallel_map(responses_.size(), [&](std::size_t i) {
      MembraneStress stress = responses_[i]->stress(background[i]);
      tension[i] = std::move(stress.tension);
      double_layers[i] = std::move(stress.double_layer);
      return std::move(stress.resultant);
    });
  }

 private:
  Responses responses_;
};

}  // namespace

void VesicleOperators::respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                                   std::unique_ptr<BatchResponse>& reused) const {
  reused.reset();
  reused = std::make_unique<SeparateResponses>(respond(shapes, stand_ins));
}

}  // namespace mlarm
