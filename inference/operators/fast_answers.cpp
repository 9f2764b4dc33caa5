#include "inference/operators/fast_answers.hpp"

namespace mlarm {
namespace {

/// Takes from a resultant the uniform shear force that gives it a net torque.
void remove_torque(PackView shape, std::span<Complex4> resultant) {
  const auto points = Index(shape.size());
  Real4 torque = 0;
  Real4 norm = 0;
  for (Index j = 0; j < points; ++j) {
    const Complex4 slope = times_i(shape[j]) * harmonic(j, points);
    torque += cross(slope, resultant[j]);
    norm += dot(slope, slope);
  }
  const Real4 shear = torque / norm;
  for (Index j = 0; j < points; ++j) resultant[j] += shape[j] * (shear * harmonic(j, points));
}

/// Takes from a velocity the uniform outflow that changes the area. The double layer would pass
/// that on to every neighbour, as a source.
void remove_flux(PackView shape, std::span<Complex4> velocity) {
  const auto points = Index(shape.size());
  Real4 flux = 0;
  Real4 norm = 0;
  for (Index j = 0; j < points; ++j) {
    const Complex4 normal = shape[j] * harmonic(j, points);
    flux += dot(normal, velocity[j]);
    norm += dot(normal, normal);
  }
  for (Index j = 0; j < points; ++j) velocity[j] -= shape[j] * (flux / norm * harmonic(j, points));
}

Pack copy_of(PackView values) {
  Pack copy(values.size());
  std::ranges::copy(values, copy.begin());
  return copy;
}

}  // namespace

void FastOperators::Answers::assign(const FastOperators& operators,
                                    const std::vector<Curve>& shapes, StandIns& stand_ins) {
  suspension_ = &operators.suspension_;
  operators.encode(shapes, {}, batch_, stand_ins);
  operators.traction_(batch_.inputs, traction_);
  operators.response_(batch_.inputs, batch_.labels);
  exact_.clear();
  exact_.resize(shapes.size());
  has_contrast_.assign(batch_.packs.size(), 0);
  memories_.resize(batch_.packs.size());
  if (suspension_->has_contrast()) assign_interiors(operators, stand_ins);
  if (std::ranges::count(stand_ins, 0) == std::ssize(shapes)) return;
  parallel_for(shapes.size(), [&](std::size_t i) {
    if (stand_ins[i] != 0)
      exact_[i] = operators.exact_.respond_as(operators.relaxing(i), i, shapes[i]);
  });
}

/// u_self is the relaxation over a τ so short that the flow is linear in it.
void FastOperators::Answers::assign_interiors(const FastOperators& operators,
                                              const StandIns& stand_ins) {
  constexpr double tau = 1e-8;
  const std::size_t modes = batch_.inputs.width();
  rate_inputs_.resize(exact_.size(), modes + 1);
  for (std::size_t first = 0; first < exact_.size(); first += fast::block_size) {
    float* last =
        std::copy_n(batch_.inputs.of(first), modes * fast::block_size, rate_inputs_.of(first));
    std::fill_n(last, fast::block_size, fast::tau_feature(tau));
  }
  operators.relaxation_(rate_inputs_, rates_);
  interiors_.resize(batch_.packs.size());
  for_each_pack(exact_.size(), [&](std::size_t pack, const Members& members) {
    const std::vector<Material>& materials = suspension_->materials;
    const Real4 contrast = members.map(
        [&](std::size_t i) { return stand_ins[i] != 0 ? 1 : materials[i].viscosity_contrast; });
    has_contrast_[pack] = char((abs(contrast - 1) > 0).any());
    if (has_contrast_[pack] == 0) return;
    const Real4 per_time = members.map([&](std::size_t i) {
      return 1 / (tau * materials[i].relaxation_time(suspension_->viscosity));
    });
    const PackView shape = batch_.packs[pack].spectrum();
    const Pack change = batch_.packs[pack].relaxed({rates_.of(members.index[0])}, tau);
    for (std::size_t j = 0; j < change.size(); ++j) change[j] = (change[j] - shape[j]) * per_time;
    remove_flux(shape, change);
    interiors_[pack].assign(shape, to_values(change, Index(shape.size())), contrast);
    memories_[pack].change.clear();
  });
}

void FastOperators::Answers::advect(const Fields& background, Fields& velocity) const {
  velocity.resize(exact_.size());
  for_each_pack(exact_.size(), [&](std::size_t pack, const Members& members) {
    scatter(advect_pack(pack, gather(background.data(), members), memories_[pack]), members,
            velocity.data());
    for (const std::size_t i : members.list()) {
      if (exact_[i]) velocity[i] = exact_[i]->advect(background[i]);
    }
  });
}

void FastOperators::Answers::stress(const Fields& background, std::vector<ScalarField>& tension,
                                    Fields& resultants) const {
  stress_and_layers(background, tension, resultants, thread_workspace<Fields>());
}

void FastOperators::Answers::stress_and_layers(const Fields& background,
                                               std::vector<ScalarField>& tension,
                                               Fields& resultants, Fields& double_layers) const {
  tension.resize(exact_.size());
  resultants.resize(exact_.size());
  double_layers.resize(exact_.size());
  for_each_pack(exact_.size(), [&](std::size_t pack, const Members& members) {
    const PackStress learned =
        stress_pack(pack, gather(background.data(), members), memories_[pack]);
    scatter(learned.resultant, members, resultants.data());
    for (int lane = 0; lane < members.size; ++lane) {
      const std::size_t i = members.index[lane];
      if (exact_[i]) {
        MembraneStress stress = exact_[i]->stress(background[i]);
        tension[i] = std::move(stress.tension);
        resultants[i] = std::move(stress.resultant);
        double_layers[i] = std::move(stress.double_layer);
        continue;
      }
      tension[i].resize(Index(learned.tension.size()));
      for (Index j = 0; j < tension[i].size(); ++j) tension[i][j] = learned.tension[j].x[lane];
      if (suspension_->materials[i].has_contrast()) {
        copy_lane(learned.double_layer, lane, double_layers[i]);
      } else {
        double_layers[i].resize(0);
      }
    }
  });
}

void FastOperators::Answers::apply_advection(std::size_t pack, std::span<Complex4> flow) const {
  const fast::ShapePack& shapes = batch_.packs[pack];
  const auto points = Index(flow.size());
  const Pack spectrum = to_spectrum(copy_of(flow), points);
  const Pack induced = shapes.along_tangent(shapes.velocity_over_tangent(
      {batch_.labels.of(pack * pack_size)}, shapes.stretch_rate(spectrum)));
  vectorised([&] {
    for (Index j = 0; j < points; ++j) spectrum[j] += induced[j] * shapes.perimeter();
  });
  std::ranges::copy(to_values(spectrum, points), flow.begin());
}

void FastOperators::Answers::find_velocity(std::size_t pack, std::span<Complex4> flow,
                                           Memory& memory) const {
  const auto advection = [&](std::span<Complex4> field) { apply_advection(pack, field); };
  interiors_[pack].solve(flow, std::cref(advection), memory);
}

Pack FastOperators::Answers::advect_pack(std::size_t pack, Pack flow, Memory& memory) const {
  if (has_contrast_[pack] == 0) {
    apply_advection(pack, flow);
    return flow;
  }
  find_velocity(pack, flow, memory);
  const InteriorPack& interior = interiors_[pack];
  const Real4 pace = relaxation_pace(interior.contrast());
  for (std::size_t j = 0; j < flow.size(); ++j) flow[j] -= interior.self_velocity()[j] * pace;
  return flow;
}

FastOperators::Answers::PackStress FastOperators::Answers::stress_pack(std::size_t pack, Pack flow,
                                                                       Memory& memory) const {
  const fast::ShapePack& shapes = batch_.packs[pack];
  const std::size_t first = pack * pack_size;
  const auto points = Index(flow.size());
  Pack layer = copy_of(flow.first(has_contrast_[pack] != 0 ? flow.size() : 0));
  if (!layer.empty()) {
    find_velocity(pack, layer, memory);
    const Pack drag = interiors_[pack].drag(layer);
    for (Index j = 0; j < points; ++j) {
      flow[j] -= drag[j];
      layer[j] = layer[j] * (1 - interiors_[pack].contrast());
    }
  }
  const Pack stretch = shapes.stretch_rate(to_spectrum(std::move(flow), points));
  const Pack driven = shapes.along_tangent(shapes.tension({batch_.labels.of(first)}, stretch));
  const Pack total = shapes.traction({traction_.of(first)});
  return vectorised([&] {
    const Real4 length = shapes.perimeter();
    const Real4 rigidity =
        Members(first, std::min<std::size_t>(pack_size, exact_.size() - first))
            .map([&](std::size_t i) { return suspension_->materials[i].bending_rigidity; });
    for (Index j = 0; j < points; ++j) {
      total[j] =
          total[j] * (rigidity / (length * length)) + driven[j] * (suspension_->viscosity * length);
    }
    remove_torque(shapes.spectrum(), total);
    Pack resultant = to_values(total, points);
    Pack tension = to_values(shapes.spectrum(), points, 1);
    const Pack bend = to_values(shapes.spectrum(), points, 2);
    const Real4 per_length = 2 * pi / length;
    for (Index j = 0; j < points; ++j) {  // along the tangent, F = σ + κ·curvature²
      const Complex4 curvature = bend[j] * (per_length * per_length);
      tension[j].x =
          dot(resultant[j], tension[j]) * per_length - rigidity * dot(curvature, curvature);
    }
    return PackStress{std::move(resultant), std::move(tension), std::move(layer)};
  });
}

void FastOperators::respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                                std::unique_ptr<BatchResponse>& reused) const {
  if (dynamic_cast<Answers*>(reused.get()) == nullptr) reused = std::make_unique<Answers>();
  static_cast<Answers&>(*reused).assign(*this, shapes, stand_ins);
}

}  // namespace mlarm
