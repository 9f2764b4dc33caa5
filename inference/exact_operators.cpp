#include "inference/exact_operators.hpp"

#include "geometry/fourier.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

class ExactResponse final : public Response {
 public:
  ExactResponse(const Curve& shape, const Material& material, double viscosity)
      : operators_(shape, material, viscosity) {}

  VectorField advect(const VectorField& background) const override {
    return resample(operators_.advect(background), background.size());
  }

  MembraneStress stress(const VectorField& background) const override {
    const Curve& shape = operators_.shape();
    const Material& material = operators_.material();
    const ScalarField tension = operators_.tension(background + operators_.bending_velocity());
    return {tension, bending_resultant(shape, material) +
                         tension_resultant(shape, tension, material.perimeter)};
  }

 private:
  MembraneOperators operators_;
};

}  // namespace

std::unique_ptr<Response> ExactOperators::respond_one(std::size_t vesicle,
                                                      const Curve& shape) const {
  return std::make_unique<ExactResponse>(shape, suspension_.materials[vesicle],
                                         suspension_.viscosity);
}

Curve ExactOperators::relax_one(std::size_t vesicle, const Curve& shape, double duration) const {
  constexpr double longest_piece =
      1e-4;  // in τ; keeps the error of a long step near that of a usual one
  const Material& material = suspension_.materials[vesicle];
  if (order_ == 1) return relax_by_euler({shape, material, suspension_.viscosity}, duration);
  const double pieces =
      std::ceil(duration / material.relaxation_time(suspension_.viscosity) / longest_piece);
  return mlarm::relax(shape, material, suspension_.viscosity, duration,
                      int(std::min(pieces, 100.0)));
}

Responses ExactOperators::respond(const std::vector<Curve>& shapes, StandIns& /*stand_ins*/) const {
  return parallel_map(shapes.size(), [&](std::size_t i) { return respond_one(i, shapes[i]); });
}

std::vector<Curve> ExactOperators::relax(const std::vector<Curve>& shapes, double duration,
                                         StandIns& /*stand_ins*/) const {
  return parallel_map(shapes.size(),
                      [&](std::size_t i) { return relax_one(i, shapes[i], duration); });
}

}  // namespace mlarm
