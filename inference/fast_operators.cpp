#include "inference/fast_operators.hpp"

#include "model/fast_labels.hpp"
#include "model/frame.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

/// The networks see the tangent angle alone, and assume even spacing. A very strong flow can pile
/// up the shortest wave, which shows as uneven spacing instead.
bool has_unseen_waves(const Spectrum& standard) {
  constexpr double most_unevenness = 0.06;  // an ellipse on 32 points has 0.05; dense flow, 0.006
  const ScalarField speed = 2 * pi * magnitude(to_values(differentiated(standard)));
  return speed.maxCoeff() - speed.minCoeff() > 2 * most_unevenness;
}

struct FastOutputs {
  Rows traction;
  Rows response;
};

/// The learned operators act on the stretch rate of the flow, so a rigid motion passes exactly.
class FastResponse final : public Response {
 public:
  FastResponse(std::shared_ptr<const FastOutputs> outputs, std::size_t vesicle,
               const StandardFrame& frame, const Curve& shape, const Suspension& suspension)
      : outputs_(std::move(outputs)),
        row_(Index(vesicle)),
        frame_(frame),
        shape_(shape),
        material_(suspension.materials[vesicle]),
        viscosity_(suspension.viscosity),
        per_length_(2 * pi / material_.perimeter),
        tangent_(fine_values(differentiated(to_spectrum(shape))) * per_length_) {}

  VectorField advect(const VectorField& background) const override {
    const Spectrum velocity = to_spectrum(background);
    const Spectrum over_tangent = frame_.scalar_out(cancel_stretch(velocity).velocity_over_tangent);
    return to_values(velocity +
                     along_tangent(over_tangent) * (frame_.handedness() * material_.perimeter));
  }

  MembraneStress stress(const VectorField& background) const override {
    const double length = material_.perimeter;
    const double rigidity = material_.bending_rigidity;
    const Spectrum driven =
        frame_.scalar_out(cancel_stretch(to_spectrum(background)).tension) * (viscosity_ * length);
    const Spectrum own =
        frame_.vector_out(fast::decode_traction(outputs_->traction.row(row_), shape_.size())) *
        (frame_.handedness() * rigidity / (length * length));
    const VectorField resultant = without_torque(shape_, to_values(own + along_tangent(driven)));
    // Along the tangent, F = σ + κ·curvature².
    const Spectrum slope = differentiated(to_spectrum(shape_)) * per_length_;
    const ScalarField bending = rigidity * (to_values(differentiated(slope)) * per_length_).abs2();
    return {dot(resultant, to_values(slope)) - bending, resultant};
  }

 private:
  static VectorField fine_values(const Spectrum& field) {
    return to_values(field, product_points(field.size()));
  }

  Spectrum along_tangent(const Spectrum& factor) const {
    return resized(to_spectrum(fine_values(factor) * tangent_), factor.size());
  }

  fast::StretchResponse cancel_stretch(const Spectrum& velocity) const {
    const ScalarField rate = dot(tangent_, fine_values(differentiated(velocity))) * per_length_;
    return fast::decode_response(
        outputs_->response.row(row_),
        frame_.scalar_in(resized(to_spectrum(rate.cast<Complex>()), velocity.size())));
  }

  std::shared_ptr<const FastOutputs> outputs_;
  Index row_;
  StandardFrame frame_;
  Curve shape_;
  Material material_;
  double viscosity_;
  double per_length_;
  VectorField tangent_;  ///< on the grid for products
};

}  // namespace

struct FastOperators::Inputs {
  std::vector<StandardFrame> frames;
  std::vector<Spectrum> standard;
  Rows rows;
};

FastOperators::FastOperators(const Model& model, const Suspension& suspension)
    : suspension_(suspension),
      exact_(suspension, 2),
      manifest_(model.manifest),
      basis_(model.basis),
      relaxation_(model.runner(fast::relaxation_layout.name, basis_.modes() + 1,
                               Index(fast::relaxation_layout.width) - 1)),
      traction_(model.runner(fast::traction_layout.name, basis_.modes(),
                             Index(fast::traction_layout.width))),
      response_(model.runner(fast::response_layout.name, basis_.modes(),
                             Index(fast::response_layout.width))) {}

FastOperators::Inputs FastOperators::encode(const std::vector<Curve>& shapes, Index spare,
                                            StandIns& stand_ins) const {
  const std::size_t count = shapes.size();
  Inputs inputs{std::vector<StandardFrame>(count), std::vector<Spectrum>(count),
                Rows(count, basis_.modes() + spare)};
  parallel_for(count, [&](std::size_t i) {
    const Spectrum shape = to_spectrum(shapes[i]);
    inputs.frames[i] = StandardFrame(shape, suspension_.materials[i].perimeter);
    inputs.standard[i] = inputs.frames[i].shape_in(shape);
    const Eigen::RowVectorXf coefficients =
        basis_.project(fast::shape_features(inputs.standard[i]));
    inputs.rows.row(Index(i)).head(basis_.modes()) = coefficients;
    if (!(fast::novelty(coefficients, manifest_.input_scale) <= manifest_.novelty_limit) ||
        has_unseen_waves(inputs.standard[i]))
      stand_ins[i] = 1;
  });
  return inputs;
}

Responses FastOperators::respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const {
  const Inputs inputs = encode(shapes, 0, stand_ins);
  const auto outputs = std::make_shared<const FastOutputs>(
      FastOutputs{traction_(inputs.rows), response_(inputs.rows)});
  return parallel_map(shapes.size(), [&](std::size_t i) -> std::unique_ptr<Response> {
    if (stand_ins[i] != 0) return exact_.respond_one(i, shapes[i]);
    return std::make_unique<FastResponse>(outputs, i, inputs.frames[i], shapes[i], suspension_);
  });
}

std::vector<Curve> FastOperators::relax_once(const std::vector<Curve>& shapes, double duration,
                                             StandIns& stand_ins) const {
  const auto tau = [&](std::size_t i) {
    return duration / suspension_.materials[i].relaxation_time(suspension_.viscosity);
  };
  Inputs inputs = encode(shapes, 1, stand_ins);
  for (std::size_t i = 0; i < shapes.size(); ++i)
    inputs.rows(Index(i), basis_.modes()) = fast::tau_feature(tau(i));
  const Rows labels = relaxation_(inputs.rows);
  return parallel_map(shapes.size(), [&](std::size_t i) {
    if (stand_ins[i] != 0) return exact_.relax_one(i, shapes[i], duration);
    return to_values(inputs.frames[i].shape_out(
        fast::decode_relaxation(labels.row(Index(i)), inputs.standard[i], tau(i))));
  });
}

std::vector<Curve> FastOperators::relax(const std::vector<Curve>& shapes, double duration,
                                        StandIns& stand_ins) const {
  constexpr double most_parts = 1000;  // by then every shape has come to rest
  const double longest = fast::longest_tau * suspension_.shortest_relaxation_time();
  const double parts = std::min(std::ceil(duration / longest), most_parts);
  std::vector<Curve> relaxed = relax_once(shapes, duration / parts, stand_ins);
  for (int part = 1; part < int(parts); ++part)
    relaxed = relax_once(relaxed, duration / parts, stand_ins);
  return relaxed;
}

}  // namespace mlarm
