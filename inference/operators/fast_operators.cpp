#include "inference/operators/fast_operators.hpp"

#include "inference/operators/fast_answers.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// The networks see the tangent angle alone, and assume even spacing. A very strong flow can pile
/// up the shortest wave, which shows as uneven spacing instead.
constexpr double most_unevenness = 0.06;  // an ellipse on 32 points has 0.05; dense flow, 0.006

/// The standard frame follows c₋₁. When that all but vanishes, a shape has no axis.
constexpr double least_elongation = 0.015;  // |c₋₁/c₁|; an ellipse of reduced area 0.95 has 0.13

/// Stores the PCA coefficients of a pack, and gives the square of `fast::novelty`.
void project(const fast::ShapePack& shapes, const PcaBasis& basis,
             const std::vector<double>& input_scale, float* inputs, Real4& squared_novelty) {
  std::array<Real4, fast::feature_count> features;
  shapes.find_features(features);
  vectorised([&] {
    const Scratch<Real4> coefficients(basis.modes());
    std::ranges::fill(coefficients, 0);
    for (Index j = 0; j < fast::feature_count; j += 2) {
      const Real4 first = features[j] - basis.mean[j];
      const Real4 second = features[j + 1] - basis.mean[j + 1];
      const double* weights = basis.components.col(j).data();
      for (Index mode = 0, modes = basis.modes(); mode < modes; ++mode) {
        coefficients[mode] =
            coefficients[mode] + first * weights[mode] + second * weights[modes + mode];
      }
    }
    Real4 squares = 0;
    for (Index mode = 0; mode < basis.modes(); ++mode) {
      Lanes<float, pack_size>(coefficients[mode]).store(inputs + mode * fast::block_size);
      squares += coefficients[mode] * coefficients[mode] / (input_scale[mode] * input_scale[mode]);
    }
    squared_novelty = squares / double(basis.modes());
  });
}

}  // namespace

FastOperators::FastOperators(const Model& model, const Suspension& suspension)
    : suspension_(suspension),
      exact_(suspension, 2),
      manifest_(model.manifest),
      basis_(model.basis),
      relaxation_(model.block_runner(fast::relaxation_layout.name, basis_.modes() + 1,
                                     Index(fast::relaxation_layout.width) - 1)),
      traction_(model.block_runner(fast::traction_layout.name, basis_.modes(),
                                   Index(fast::traction_layout.width))),
      response_(model.block_runner(fast::response_layout.name, basis_.modes(),
                                   Index(fast::response_layout.width))) {}

bool FastOperators::covers(const Material& material) const {
  return manifest_.covers(material.reduced_area) && material.viscosity_contrast >= least_contrast &&
         material.viscosity_contrast <= most_contrast;
}

Material FastOperators::relaxing(std::size_t vesicle) const {
  Material material = suspension_.materials[vesicle];
  if (material.has_contrast() && covers(material)) {
    material.bending_rigidity *= relaxation_pace(material.viscosity_contrast);
    material.viscosity_contrast = 1;
  }
  return material;
}

void FastOperators::encode(const std::vector<Curve>& shapes, std::optional<double> duration,
                           Batch& batch, StandIns& stand_ins) const {
  batch.packs.resize((shapes.size() + pack_size - 1) / pack_size);
  batch.inputs.resize(shapes.size(), basis_.modes() + (duration ? 1 : 0));
  for_each_pack(shapes.size(), [&](std::size_t pack, const Members& members) {
    fast::ShapePack& encoded = batch.packs[pack];
    encoded.assign(to_spectrum(gather(shapes.data(), members), shapes[0].size()));
    encoded.find_frames(members.map(
        [&](std::size_t i) { return suspension_.materials[i / batch.copies].perimeter; }));
    Real4 squared_novelty;
    Real4 unevenness;
    project(encoded, basis_, manifest_.input_scale, batch.inputs.of(members.index[0]),
            squared_novelty);
    encoded.find_unevenness(unevenness);
    for (int lane = 0; lane < members.size; ++lane) {
      const std::size_t i = members.index[lane];
      if (!(std::sqrt(squared_novelty[lane]) <= manifest_.novelty_limit) ||
          unevenness[lane] > most_unevenness ||
          magnitude(encoded.spectrum().back()[lane]) <
              least_elongation * magnitude(encoded.spectrum()[1][lane]) ||
          !covers(suspension_.materials[i / batch.copies])) {
        stand_ins[i / batch.copies] = 1;
      }
      if (!duration) continue;
      batch.inputs.of(i)[basis_.modes() * fast::block_size] = fast::tau_feature(
          *duration / relaxing(i / batch.copies).relaxation_time(suspension_.viscosity));
    }
  });
}

void FastOperators::relax_once(std::vector<Curve>& shapes, double duration, Batch& batch,
                               StandIns& stand_ins) const {
  encode(shapes, duration, batch, stand_ins);
  relaxation_(batch.inputs, batch.labels);
  for_each_pack(shapes.size(), [&](std::size_t pack, const Members& members) {
    const Real4 tau = members.map([&](std::size_t i) {
      return duration / relaxing(i / batch.copies).relaxation_time(suspension_.viscosity);
    });
    const Pack relaxed =
        to_values(batch.packs[pack].relaxed({batch.labels.of(members.index[0])}, tau),
                  shapes[members.index[0]].size());
    for (int lane = 0; lane < members.size; ++lane) {
      const std::size_t i = members.index[lane];
      if (stand_ins[i / batch.copies] != 0) {
        shapes[i] = exact_.relax_as(relaxing(i / batch.copies), shapes[i], duration);
      } else {
        copy_lane(relaxed, lane, shapes[i]);
      }
    }
  });
}

void FastOperators::relax_copies(std::vector<Curve>& shapes, double duration, Batch& batch,
                                 StandIns& stand_ins) const {
  constexpr double most_parts = 1000;  // by then every shape has come to rest
  double longest = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < suspension_.materials.size(); ++i) {
    longest =
        std::min(longest, fast::longest_tau * relaxing(i).relaxation_time(suspension_.viscosity));
  }
  const double parts = std::clamp(std::ceil(duration / longest), 1.0, most_parts);
  for (int part = 0; part < int(parts); ++part)
    relax_once(shapes, duration / parts, batch, stand_ins);
}

void FastOperators::relax_in_place(std::vector<Curve>& shapes, double duration,
                                   StandIns& stand_ins) const {
  relax_copies(shapes, duration, thread_workspace<Batch>(), stand_ins);
}

void FastOperators::relax_both(std::vector<Curve>& first, std::vector<Curve>& second,
                               double duration, StandIns& stand_ins) const {
  auto& work = thread_workspace<std::pair<std::vector<Curve>, Batch>>();
  std::vector<Curve>& both = work.first;
  both.resize(2 * first.size());
  const auto exchange = [&] {
    for (std::size_t i = 0; i < both.size(); ++i)
      both[i].swap((i % 2 == 0 ? first : second)[i / 2]);
  };
  work.second.copies = 2;
  exchange();
  relax_copies(both, duration, work.second, stand_ins);
  exchange();
}

}  // namespace mlarm
