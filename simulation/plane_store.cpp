#include "config/config_text.hpp"
#include "config/inputs.hpp"
#include "import/curve_file.hpp"
#include "loop/recording.hpp"
#include "problem/particle_kinds.hpp"
#include "simulation/plane_engine.hpp"
#include "simulation/resumption.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

/// Where a stored run stood at its last frame.
Midway at_last_frame(const RunReader& stored, bool recycles) {
  const std::size_t frame = stored.times().size() - 1;
  Midway now{stored.checkpoint(), 0, stored.shifts(frame), stored.tracer_shifts(frame),
             stored.windings(frame)};
  for (const ParticleKind* kind : particle_kinds()) {
    std::ranges::copy(stored.shifts_of(*kind, frame), std::back_inserter(now.shifts));
    std::ranges::copy(stored.windings(frame, kind), std::back_inserter(now.windings));
  }
  if (!recycles) now.shifts.clear();
  return now;
}

/// A run file may replace one that it starts from, but no other input.
void refuse_input_as_output(const Section& config, const Path& out) {
  std::vector<Path> inputs{config.file()};
  for (const Section& entry : file_entries(config)) {
    if (!is_run_file(entry.path("file"))) inputs.push_back(entry.path("file"));
  }
  for (const Path& input : inputs) {
    if (std::error_code absent; std::filesystem::equivalent(input, out, absent))
      throw InputError("--out: {} is the config itself, or another input", out.string());
  }
}

/// The run file of two dimensions; docs/formats.md describes it.
class PlaneStore final : public RunStore {
 public:
  PlaneStore(PlaneEngine& engine, Path path)
      : engine_(engine),
        path_(std::move(path)),
        origin_{config_text(engine.problem(), engine.settings(), engine.config()),
                engine.simulation().model_checksum(), true} {}

  void begin() override {
    engine_.check_room(path_, false);
    writer_.emplace(path_, origin_, engine_.simulation().suspension(),
                    engine_.least_frame_points());
    windings_.resize(engine_.state().shapes.size());
    count_turns();
  }

  void resume() override {
    writer_.emplace(path_, origin_);
    const RunReader stored(path_);
    check_same_problem(stored, engine_.problem(), engine_.settings(), engine_.simulation(),
                       engine_.config());
    const double frame_time = stored.times().back();
    std::optional<Midway> now = stored.midway();
    if (!now || !is_before(frame_time + now->since_frame, engine_.clock.end()))
      now = at_last_frame(stored, engine_.problem().flow.recycles());
    windings_ = std::exchange(now->windings, {});
    if (windings_.size() != now->state.shapes.size()) windings_.clear();
    try {
      engine_.restore(frame_time, std::move(*now));
    } catch (const InputError&) {
      throw InputError("{}: cannot resume, because its checkpoint is damaged", path_.string());
    }
    for (const std::string& line : stored.warnings()) engine_.warnings.add_line(line);
    engine_.check_room(path_, true);
  }

  void after_step() override {
    count_turns();
    const State& state = engine_.state();
    if (!state.flagged.empty())
      writer_->add_flagged(state.flagged[state.counters.steps % state.flagged.size()]);
  }

  void queue_frame() override {
    writer_->queue_frame(engine_.clock.frame_time(), engine_.now(), windings_);
  }

  std::size_t queued_bytes() const override { return writer_->queued_bytes(); }

  void save(bool midway) override {
    std::optional<Midway> now;
    if (midway) now.emplace(engine_.now()).windings = windings_;
    writer_->set_warnings(engine_.warnings.lines());
    writer_->save(std::move(now));
  }

  bool unload() override {
    writer_->set_warnings(engine_.warnings.lines());
    return writer_->unload();
  }

 private:
  void count_turns() {
    for (std::size_t i = 0; i < windings_.size(); ++i)
      windings_[i] = winding_of(engine_.state().shapes[i], windings_[i]);
  }

  PlaneEngine& engine_;
  Path path_;
  RunOrigin origin_;
  std::optional<RunWriter> writer_;
  std::vector<Complex> windings_;  ///< empty for a file that began without them
};

}  // namespace

std::unique_ptr<RunStore> PlaneEngine::new_store(const Path& path) {
  if (config_) refuse_input_as_output(config_->source, path);
  return std::make_unique<PlaneStore>(*this, path);
}

}  // namespace mlarm
