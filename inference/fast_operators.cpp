#include "inference/fast_operators.hpp"

#include "model/fast_pack.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// The networks see the tangent angle alone, and assume even spacing. A very strong flow can pile
/// up the shortest wave, which shows as uneven spacing instead.
constexpr double most_unevenness = 0.06;  // an ellipse on 32 points has 0.05; dense flow, 0.006

template <typename Body>
void for_each_pack(std::size_t count, const Body& body) {
  parallel_blocks(count, pack_size, [&](std::size_t first, std::size_t size) {
    body(first / pack_size, Members(first, size));
  });
}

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

}  // namespace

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
              StandIns& stand_ins) {
    suspension_ = &operators.suspension_;
    operators.encode(shapes, {}, batch_, stand_ins);
    operators.traction_(batch_.inputs, traction_);
    operators.response_(batch_.inputs, batch_.labels);
    exact_.clear();
    exact_.resize(shapes.size());
    if (std::ranges::count(stand_ins, 0) == std::ssize(shapes)) return;
    parallel_for(shapes.size(), [&](std::size_t i) {
      if (stand_ins[i] != 0) exact_[i] = operators.exact_.respond_one(i, shapes[i]);
    });
  }

  void advect(const Fields& background, Fields& velocity) const override {
    velocity.resize(exact_.size());
    for_each_pack(exact_.size(), [&](std::size_t pack, const Members& members) {
      scatter(advect_pack(pack, gather(background.data(), members)), members, velocity.data());
      for (const std::size_t i : members.list()) {
        if (exact_[i]) velocity[i] = exact_[i]->advect(background[i]);
      }
    });
  }

  void stress(const Fields& background, std::vector<ScalarField>& tension,
              Fields& resultants) const override {
    tension.resize(exact_.size());
    resultants.resize(exact_.size());
    for_each_pack(exact_.size(), [&](std::size_t pack, const Members& members) {
      const auto [resultant, along] = stress_pack(pack, gather(background.data(), members));
      scatter(resultant, members, resultants.data());
      for (int lane = 0; lane < members.size; ++lane) {
        const std::size_t i = members.index[lane];
        tension[i].resize(Index(along.size()));
        for (Index j = 0; j < tension[i].size(); ++j) tension[i][j] = along[j].x[lane];
        if (!exact_[i]) continue;
        MembraneStress stress = exact_[i]->stress(background[i]);
        tension[i] = std::move(stress.tension);
        resultants[i] = std::move(stress.resultant);
      }
    });
  }

 private:
  friend class OneAnswer;

  Pack advect_pack(std::size_t pack, Pack background) const {
    const fast::ShapePack& shapes = batch_.packs[pack];
    const auto points = Index(background.size());
    const Pack flow = to_spectrum(std::move(background), points);
    const Pack induced = shapes.along_tangent(shapes.velocity_over_tangent(
        {batch_.labels.of(pack * pack_size)}, shapes.stretch_rate(flow)));
    vectorised([&] {
      for (Index j = 0; j < points; ++j) flow[j] += induced[j] * shapes.perimeter();
    });
    return to_values(flow, points);
  }

  /// The resultant, and the tension in the real part of the second.
  std::pair<Pack, Pack> stress_pack(std::size_t pack, Pack background) const {
    const fast::ShapePack& shapes = batch_.packs[pack];
    const std::size_t first = pack * pack_size;
    const auto points = Index(background.size());
    const Pack stretch = shapes.stretch_rate(to_spectrum(std::move(background), points));
    const Pack driven = shapes.along_tangent(shapes.tension({batch_.labels.of(first)}, stretch));
    const Pack total = shapes.traction({traction_.of(first)});
    return vectorised([&] {
      const Real4 length = shapes.perimeter();
      const Real4 rigidity =
          Members(first, std::min<std::size_t>(pack_size, exact_.size() - first))
              .map([&](std::size_t i) { return suspension_->materials[i].bending_rigidity; });
      for (Index j = 0; j < points; ++j) {
        total[j] = total[j] * (rigidity / (length * length)) +
                   driven[j] * (suspension_->viscosity * length);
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
      return std::pair(std::move(resultant), std::move(tension));
    });
  }

  const Suspension* suspension_ = nullptr;
  Batch batch_;
  SampleBlocks traction_;
  Responses exact_;  ///< null for a vesicle that the networks serve
};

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
    return lane_of(answers_->advect_pack(pack_, in_all_lanes(background)), lane_);
  }

  MembraneStress stress(const VectorField& background) const override {
    const auto [resultant, tension] = answers_->stress_pack(pack_, in_all_lanes(background));
    return {lane_of(tension, lane_).real(), lane_of(resultant, lane_)};
  }

 private:
  std::shared_ptr<const Answers> answers_;
  std::size_t pack_;
  int lane_;
};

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
          unevenness[lane] > most_unevenness) {
        stand_ins[i / batch.copies] = 1;
      }
      if (!duration) continue;
      batch.inputs.of(i)[basis_.modes() * fast::block_size] =
          fast::tau_feature(*duration / suspension_.materials[i / batch.copies].relaxation_time(
                                            suspension_.viscosity));
    }
  });
}

void FastOperators::respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                                std::unique_ptr<BatchResponse>& reused) const {
  if (dynamic_cast<Answers*>(reused.get()) == nullptr) reused = std::make_unique<Answers>();
  static_cast<Answers&>(*reused).assign(*this, shapes, stand_ins);
}

Responses FastOperators::respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const {
  const auto answers = std::make_shared<Answers>();
  answers->assign(*this, shapes, stand_ins);
  return OneAnswer::all(answers);
}

void FastOperators::relax_once(std::vector<Curve>& shapes, double duration, Batch& batch,
                               StandIns& stand_ins) const {
  encode(shapes, duration, batch, stand_ins);
  relaxation_(batch.inputs, batch.labels);
  for_each_pack(shapes.size(), [&](std::size_t pack, const Members& members) {
    const Real4 tau = members.map([&](std::size_t i) {
      return duration /
             suspension_.materials[i / batch.copies].relaxation_time(suspension_.viscosity);
    });
    const Pack relaxed =
        to_values(batch.packs[pack].relaxed({batch.labels.of(members.index[0])}, tau),
                  shapes[members.index[0]].size());
    for (int lane = 0; lane < members.size; ++lane) {
      const std::size_t i = members.index[lane];
      if (stand_ins[i / batch.copies] != 0) {
        shapes[i] = exact_.relax_one(i / batch.copies, shapes[i], duration);
      } else {
        copy_lane(relaxed, lane, shapes[i]);
      }
    }
  });
}

void FastOperators::relax_copies(std::vector<Curve>& shapes, double duration, Batch& batch,
                                 StandIns& stand_ins) const {
  constexpr double most_parts = 1000;  // by then every shape has come to rest
  const double longest = fast::longest_tau * suspension_.shortest_relaxation_time();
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

std::vector<Curve> FastOperators::relax(const std::vector<Curve>& shapes, double duration,
                                        StandIns& stand_ins) const {
  std::vector<Curve> relaxed = shapes;
  relax_in_place(relaxed, duration, stand_ins);
  return relaxed;
}

}  // namespace mlarm
