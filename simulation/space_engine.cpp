#include "simulation/space_engine.hpp"

#include "inference/operators/surface_refiner.hpp"
#include "space/runfile/checkpoint.hpp"
#include "space/runfile/run_arrays.hpp"
#include "support/notice.hpp"

namespace mlarm::space {
namespace {

RunConfig with_refiner(RunConfig config) {
  if (!config.model || !can_be_refined(config.problem, config.settings)) return config;
  const Model model(ModelFolder(*config.model), config.settings.cuda);
  if (model.manifest.kind != "surface")
    throw KeyError("model", fmt::format("{} is for two dimensions", config.model->string()));
  config.settings.refiner = surface_refiner(model);
  return config;
}

}  // namespace

SpaceEngine::SpaceEngine(RunConfig config)
    : config_(with_refiner(std::move(config))), course_(config_.problem, config_.settings) {
  const Settings& settings = config_.settings;
  clock = FrameClock(settings.end, settings.save_every.value_or(settings.end / 100));
}

Index SpaceEngine::greatest_degree() const {
  Index greatest = 1;
  for (const Index degree : stepper().degrees()) greatest = std::max(greatest, degree);
  return greatest;
}

Index SpaceEngine::grid_degree() const {
  const auto& [newer, older] = course_.run.refined;
  return std::max(
      {grid_degree_, frame_degree_, greatest_degree(), degree_of(newer), degree_of(older)});
}

bool SpaceEngine::keeps_paths() const {
  return !problem().is_crowd() || stepper().strain_at(time()) <= Problem::crowd_horizon;
}

void SpaceEngine::start() const {
  course_.run.start();
  if (frame_degree_ == 0) frame_degree_ = greatest_degree();
}

double SpaceEngine::planned_step(const Leg& leg) const {
  return std::min(leg.aim - time(), stepper().history.next_step);
}

std::optional<double> SpaceEngine::step_toward(const Leg& leg, double /*planned*/,
                                               const MayGoOn& may_go_on) {
  const double before = time();
  const bool has_kept_paths = keeps_paths();
  if (!is_before(before, stepper().time()) && is_before(stepper().time(), leg.aim)) {
    const auto troubles = course_.step_beyond(before, may_go_on);
    if (!troubles) return {};
    for (const auto& [topic, detail] : *troubles) warnings.add(topic, detail);
  }
  clock.set_since_frame(std::min(stepper().time(), leg.aim) - clock.frame_time());
  if (has_kept_paths && !keeps_paths()) {
    notice(
        "the paths in a crowd are chaotic, so from t = {:.3g} on the tolerance holds only for "
        "its statistics",
        time());
  }
  return time() - before;
}

void SpaceEngine::mark_frame(double time) {
  frame_degree_ = std::max(frame_degree_, greatest_degree());
  grid_degree_ = grid_degree();
  clock.mark_frame(time);
}

std::string SpaceEngine::resolution() const { return fmt::format("degree {}", greatest_degree()); }

std::string SpaceEngine::contents() const {
  constexpr std::array ones{"red cell", "capsule", "vesicle", "drop", "rigid body"};
  std::vector<std::string> words;
  for (const Kind kind : all_kinds) {
    const auto count = std::ranges::count(problem().particles, kind, &Particle::kind);
    std::string name = count == 1 ? ones[std::size_t(kind)] : group_of(kind);
    std::ranges::replace(name, '_', ' ');
    if (count > 0) words.push_back(fmt::format("{} {}", count, name));
  }
  if (words.empty()) return "no particles";
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string SpaceEngine::summary(double seconds) const {
  return fmt::format("{} to t = {:g} in {} steps, {:.1f} s; tolerance {:g}, degree up to {}",
                     contents(), clock.frame_time(), steps(), seconds, config_.settings.tolerance,
                     frame_degree_);
}

NamedArrays SpaceEngine::frame() const {
  start();
  const std::vector<Snapshot> snapshots = course_.run.at(time());
  // A frame is interpolated between steps.
  if (const auto crossing = stepper().crossing_of(snapshots, time()))
    throw RunFailure(time(), *crossing);
  return frame_arrays(problem(), snapshots, time(), grid_degree(), bool(config_.settings.refiner));
}

ArrayEngine::Origin SpaceEngine::origin() const {
  return {run_format,    run_format_version,
          config_.text,  constant_arrays(problem()),
          widened_array, config_.settings.refiner ? ModelFolder(*config_.model).checksum() : ""};
}

NamedArrays SpaceEngine::state() const {
  start();
  NamedArrays arrays = checkpoint_of(course_);
  arrays["frame_degree"] = {{2}, {double(frame_degree_), double(grid_degree_)}};
  return arrays;
}

void SpaceEngine::restore(const NamedArrays& state) {
  course_ = restored_course(problem(), config_.settings, state);
  const auto degree = [&](std::size_t k) {
    return std::clamp<Index>(Index(state.at("frame_degree").values.at(k)), 1,
                             Settings::most_degree);
  };
  frame_degree_ = degree(0);
  grid_degree_ = degree(1);
}

std::unique_ptr<ArrayEngine> SpaceEngine::tighter_copy() const {
  RunConfig tighter = config_;
  Settings& settings = tighter.settings;
  settings.tolerance /= 10;
  // A run that has no more degrees to spare must still be compared with a finer one.
  settings.highest_degree =
      std::min(Settings::most_degree, std::max({Settings().highest_degree, settings.highest_degree,
                                                settings.fixed_degree.value_or(0)}) +
                                          4);
  settings.fixed_degree.reset();
  settings.refiner = nullptr;  // a check must not rest on the network
  tighter.model.reset();
  return std::make_unique<SpaceEngine>(std::move(tighter));
}

double SpaceEngine::distance_from(const ArrayEngine& tighter) const {
  const std::vector<Snapshot> own = course_.run.at(time());
  const std::vector<Snapshot> others =
      dynamic_cast<const SpaceEngine&>(tighter).stepper().at(time());
  if (own.empty()) return 0;
  Eigen::ArrayXd distances(own.size());
  for_each_particle(own.size(), [&](std::size_t i) {
    distances[Index(i)] =
        surface_distance(Projector(own[i].surface()), Projector(others[i].shape)) /
        stepper().history.tracks[i].body->radius;
  });
  const double worst =
      problem().is_crowd() ? std::sqrt(distances.square().mean()) : distances.maxCoeff();
  return worst / Accuracy(config_.settings).bound(stepper().strain_at(time()));
}

}  // namespace mlarm::space
