#include "inference/operators/paper_operators.hpp"

#include "geometry/polygon.hpp"
#include "model/frame.hpp"
#include "model/paper_labels.hpp"
#include "support/parallel.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

/// Shapes as the paper's networks see them.
struct PaperInputs {
  PaperInputs(const std::vector<Curve>& shapes, const Suspension& suspension, const PcaBasis& basis)
      : frames(shapes.size()), coefficients(shapes.size(), basis.modes()), seen(shapes.size()) {
    parallel_for(shapes.size(), [&](std::size_t i) {
      const Spectrum shape = to_spectrum(shapes[i]);
      frames[i] = StandardFrame(shape, suspension.materials[i].perimeter);
      coefficients.row(Index(i)) =
          basis.project(stacked(to_values(frames[i].shape_in(shape), paper::label_points)));
      seen[i] = basis.rebuild(coefficients.row(Index(i)));
    });
  }

  Curve in_place(std::size_t i, const Eigen::VectorXd& standard, Index points) const {
    return to_values(frames[i].shape_out(resized(to_spectrum(unstacked(standard)), points)));
  }

  std::vector<StandardFrame> frames;
  Rows coefficients;
  std::vector<Eigen::VectorXd> seen;  ///< the standard shapes, rebuilt from the coefficients
};

class PaperResponse final : public Response {
 public:
  PaperResponse(std::shared_ptr<const std::vector<Rows>> outputs, std::size_t vesicle,
                const PaperInputs& inputs, Curve shape, const Suspension& suspension)
      : outputs_(std::move(outputs)),
        row_(Index(vesicle)),
        frame_(inputs.frames[vesicle]),
        shape_(std::move(shape)),
        seen_(inputs.in_place(vesicle, inputs.seen[vesicle], shape_.size())),
        material_(suspension.materials[vesicle]),
        viscosity_(suspension.viscosity) {}

  VectorField advect(const VectorField& background) const override {
    const Spectrum velocity = to_spectrum(background);
    const Spectrum stretching = paper::decode_advection(labels_from(0), frame_.vector_in(velocity));
    return to_values(velocity - resized(frame_.vector_out(stretching), velocity.size()));
  }

  MembraneStress stress(const VectorField& background) const override {
    const Index points = shape_.size();
    const double length = material_.perimeter;
    const Spectrum driven = paper::decode_tension(labels_from(paper::velocity_modes),
                                                  frame_.vector_in(to_spectrum(background)));
    const Spectrum own = paper::decode_self_tension(outputs_->back().row(row_));
    const ScalarField tension =
        to_values(frame_.scalar_out(resized(driven, points) * viscosity_ +
                                    resized(own, points) *
                                        (material_.bending_rigidity / (length * length))))
            .real();
    // Bending comes from the shape that the σ-MLP saw: its tension cannot balance other waves.
    return {tension, without_torque(shape_, bending_resultant(seen_, material_) +
                                                tension_resultant(seen_, tension, length))};
  }

 private:
  std::function<paper::Row(int)> labels_from(int first) const {
    return [this, first](int mode) { return paper::Row((*outputs_)[first + mode].row(row_)); };
  }

  std::shared_ptr<const std::vector<Rows>> outputs_;
  Index row_;
  StandardFrame frame_;
  Curve shape_;
  Curve seen_;
  Material material_;
  double viscosity_;
};

}  // namespace

std::optional<std::size_t> relaxation_network_for(double tau) {
  constexpr double tolerance = 0.01;  // well below the networks' own error
  for (std::size_t j = 0; j < paper::relaxation_steps.size(); ++j) {
    if (std::abs(tau / paper::relaxation_steps[j] - 1) < tolerance) return j;
  }
  return {};
}

PaperOperators::PaperOperators(const Model& model, const Suspension& suspension, double step)
    : suspension_(suspension), exact_(suspension, 1), basis_(model.basis) {
  const auto load = [&](const std::string& name, const LabelLayout& layout) {
    return model.runner(name, basis_.modes(), Index(layout.width));
  };
  for (const Material& material : suspension.materials) {
    const std::size_t j =
        relaxation_network_for(step / material.relaxation_time(suspension.viscosity)).value();
    if (!relaxation_.contains(j))
      relaxation_[j] = load(network_name("rmlp", int(j) + 1), paper::relaxation_layout);
  }
  for (const char* family : {"vmlp", "tmlp"}) {
    for (int mode = 1; mode <= paper::velocity_modes; ++mode) {
      responses_.push_back(load(network_name(family, mode), paper::advection_layout));
    }
  }
  responses_.push_back(load("smlp", paper::self_tension_layout));
}

Responses PaperOperators::respond(const std::vector<Curve>& shapes, StandIns& /*stand_ins*/) const {
  const PaperInputs inputs(shapes, suspension_, basis_);
  // V and T hardly depend on short waves, but their networks see those magnified to unit
  // deviation, and would extrapolate wildly from a few that are large.
  constexpr double most_deviations = 3;
  const Rows limit =
      (most_deviations * basis_.deviation()).cast<float>().replicate(Index(shapes.size()), 1);
  const Rows limited = inputs.coefficients.cwiseMin(limit).cwiseMax(-limit);
  const auto outputs =
      std::make_shared<const std::vector<Rows>>(parallel_map(responses_.size(), [&](std::size_t j) {
        const bool translation = j == 0 || j == paper::velocity_modes;  // which has no response
        return translation
                   ? Rows()
                   : responses_[j](j + 1 < responses_.size() ? limited : inputs.coefficients);
      }));
  return parallel_map(shapes.size(), [&](std::size_t i) -> std::unique_ptr<Response> {
    return std::make_unique<PaperResponse>(outputs, i, inputs, shapes[i], suspension_);
  });
}

std::vector<Curve> PaperOperators::relax(const std::vector<Curve>& shapes, double duration,
                                         StandIns& stand_ins) const {
  constexpr double most_drift = 0.02;

  const PaperInputs inputs(shapes, suspension_, basis_);
  std::map<std::size_t, Rows> changes;
  for (const auto& [j, network] : relaxation_) changes[j] = network(inputs.coefficients);
  return parallel_map(shapes.size(), [&](std::size_t i) {
    const Material& material = suspension_.materials[i];
    const auto j =
        relaxation_network_for(duration / material.relaxation_time(suspension_.viscosity));
    if (j && changes.contains(*j)) {
      const Eigen::VectorXd change = changes.at(*j).row(Index(i)).cast<double>();
      Curve predicted = inputs.in_place(i, inputs.seen[i] + change, shapes[i].size());
      if (is_plausible(predicted, material, most_drift)) return predicted;
    }
    stand_ins[i] = 1;
    return exact_.relax_one(i, shapes[i], duration);
  });
}

}  // namespace mlarm
