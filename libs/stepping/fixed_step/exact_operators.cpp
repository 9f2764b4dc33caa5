#include "stepping/fixed_step/exact_operators.hpp"

#include "geometry/fourier.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

VectorField self_velocity(const MembraneOperators& operators) {
  return operators.advect(operators.bending_velocity());
}

class ExactResponse final : public Response {
 public:
  ExactResponse(const Curve& shape, const Material& material, const Material& relaxing,
                double viscosity)
      : operators_(shape, material, viscosity), rest_(VectorField::Zero(shape.size())) {
    if (relaxing == material) return;
    rest_ = self_velocity(operators_) - self_velocity({shape, relaxing, viscosity});
  }

  VectorField advect(const VectorField& background) const override {
    return resample(operators_.advect(background) + rest_, background.size());
  }

  MembraneStress stress(const VectorField& background) const override {
    const Curve& shape = operators_.shape();
    const Material& material = operators_.material();
    const VectorField flow = background + operators_.bending_velocity();
    MembraneStress stress{operators_.tension(flow), bending_resultant(shape, material)};
    stress.resultant += tension_resultant(shape, stress.tension, material.perimeter);
    if (material.has_contrast()) {
      stress.double_layer =
          double_layer_density(resample(operators_.advect(flow), flow.size()), material);
    }
    return stress;
  }

 private:
  MembraneOperators operators_;
  VectorField rest_;  ///< of its own motion, which relaxation leaves to advection
};

}  // namespace

std::unique_ptr<Response> ExactOperators::respond_one(std::size_t vesicle,
                                                      const Curve& shape) const {
  return respond_as(suspension_.materials[vesicle], vesicle, shape);
}

std::unique_ptr<Response> ExactOperators::respond_as(const Material& relaxing, std::size_t vesicle,
                                                     const Curve& shape) const {
  return std::make_unique<ExactResponse>(shape, suspension_.materials[vesicle], relaxing,
                                         suspension_.viscosity);
}

Curve ExactOperators::relax_one(std::size_t vesicle, const Curve& shape, double duration) const {
  return relax_as(suspension_.materials[vesicle], shape, duration);
}

Curve ExactOperators::relax_as(const Material& relaxing, const Curve& shape,
                               double duration) const {
  constexpr double longest_piece =
      1e-4;  // in τ; keeps the error of a long step near that of a usual one
  if (order_ == 1) return relax_by_euler({shape, relaxing, suspension_.viscosity}, duration);
  const double pieces =
      std::ceil(duration / relaxing.relaxation_time(suspension_.viscosity) / longest_piece);
  return mlarm::relax(shape, relaxing, suspension_.viscosity, duration,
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
