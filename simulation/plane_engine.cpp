#include "simulation/plane_engine.hpp"

#include <fmt/ranges.h>

#include "loop/disk_space.hpp"
#include "model/model_choice.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/frame_arrays.hpp"
#include "simulation/run.hpp"

namespace mlarm {
namespace {

/// Such as "3 vesicles, 1 rigid body".
std::string contents_text(const Problem& problem) {
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, const std::string& one, std::string many) {
    std::ranges::replace(many, '_', ' ');
    if (count > 0) parts.push_back(fmt::format("{} {}", count, count == 1 ? one : many));
  };
  add(problem.vesicles.shapes.size(), "vesicle", "vesicles");
  for (const ParticleGroup& group : groups_of(problem.particles))
    add(group.count, group.kind->noun, group.kind->group);
  add(problem.tracers.size(), "tracer", "tracers");
  return parts.empty() ? "0 vesicles" : fmt::format("{}", fmt::join(parts, ", "));
}

Array array_of(const Eigen::ArrayXcd& points, Extent extent) {
  const auto* values = reinterpret_cast<const double*>(points.data());
  return {std::move(extent), {values, values + 2 * points.size()}};
}

}  // namespace

PlaneEngine::PlaneEngine(const Problem& problem, const RunSettings& settings, Scheme scheme,
                         const RunConfig* config)
    : settings_(settled_for(scheme, settings, problem)),
      simulation_(problem, settings_, scheme, config),
      problem_(problem),
      config_(config != nullptr ? std::make_unique<const RunConfig>(*config) : nullptr) {
  if (scheme != Scheme::error_control) settings_.order = simulation_.order();
  settings_.save_every = frame_interval_for(settings_, simulation_.fixed_step());
  clock = FrameClock(settings_.end, *settings_.save_every);
}

const Midway& PlaneEngine::now() const {
  if (now_.state.shapes.empty() && now_.state.history.empty()) {
    now_.state = simulation_.start();
    if (problem_.flow.recycles()) {
      now_.shifts.resize(now_.state.shapes.size());
      now_.tracer_shifts.resize(problem_.tracers.size());
    }
  }
  return now_;
}

void PlaneEngine::restore(double frame_time, Midway now) {
  const std::size_t count = now.state.shapes.size();
  if (count != problem_.particle_count() ||
      now.state.history.tracers.rows() != problem_.tracers.size() || !can_go_on_from(now.state) ||
      now.shifts.size() != (problem_.flow.recycles() ? count : 0)) {
    throw InputError("the checkpoint does not hold the vesicles of this problem");
  }
  now_ = std::move(now);
  clock.mark_frame(frame_time);
  clock.set_since_frame(now_.since_frame);
  now_.tracer_shifts.resize(problem_.flow.recycles() ? problem_.tracers.size() : 0);
  now_.state.time = time();
  if (!now_.state.origin) now_.state.origin = std::make_shared<const State>(simulation_.origin());
}

void PlaneEngine::set_since_frame(double since_frame) {
  now_.since_frame = since_frame;
  clock.set_since_frame(since_frame);
}

void PlaneEngine::mark_frame(double time) {
  clock.mark_frame(time);
  now_.since_frame = 0;
  now_.state.time = time;
}

double PlaneEngine::frame_bytes(Index points) const {
  const auto vesicles = double(problem_.vesicles.shapes.size());
  return sizeof(double) *
         (1 + (3 * vesicles + 2 * double(problem_.particles.size())) * double(points) +
          2 * double(problem_.tracers.size()) + (problem_.flow.recycles() ? 2 * vesicles : 0) +
          3 * double(problem_.flow.walls.size()));
}

void PlaneEngine::check_room(const Path& out, bool extending) const {
  const double frames = clock.frames_to_come();
  // Every frame gets the points of the start. A count past the limit need not wait for that.
  const Index start_points = frames > most_frames ? 0 : most_points(state().shapes);
  check_room_for_frames(frames, frame_bytes(std::max(least_frame_points(), start_points)), out,
                        extending);
}

/// Each kind of particle is on as many points as its finest has. A kind that is absent is empty.
NamedArrays PlaneEngine::frame() const {
  const State& shown = state();
  const Suspension& suspension = simulation_.suspension();
  std::map<std::string, FrameShapes> by_prefix{{"", {}}};
  for (const ParticleKind* kind : particle_kinds()) by_prefix[kind->group + "/"];
  for (std::size_t i = 0; i < shown.shapes.size(); ++i) {
    const std::size_t vesicles = suspension.vesicle_count();
    FrameShapes& kind =
        by_prefix[i < vesicles ? "" : suspension.particles[i - vesicles].kind->group + "/"];
    kind.shapes.push_back(shown.shapes[i]);
    kind.tension.push_back(shown.tension[i]);
  }
  NamedArrays arrays{
      {"tracers/position", array_of(shown.tracers, {std::size_t(shown.tracers.size()), 2})}};
  for (auto& [prefix, kind] : by_prefix) {
    const Index points = std::max(most_points(kind.shapes), least_frame_points());
    kind = at_points(std::move(kind), points);
    const Extent size{kind.shapes.size(), std::size_t(most_points(kind.shapes))};
    arrays[prefix + "position"] = array_of(joined(kind.shapes), {size[0], size[1], 2});
    if (!prefix.empty()) continue;
    Array& tension = arrays["tension"] = {size, {}};
    for (const ScalarField& each : kind.tension)
      tension.values.insert(tension.values.end(), each.begin(), each.end());
  }
  return arrays;
}

std::string PlaneEngine::totals(double seconds) const {
  const Counters& counters = state().counters;
  return fmt::format("{} to t = {:g} in {} steps ({} retried), {:.1f} s; {} contacts",
                     contents_text(problem_), clock.frame_time(), counters.steps, counters.retries,
                     seconds, counters.contacts);
}

}  // namespace mlarm
