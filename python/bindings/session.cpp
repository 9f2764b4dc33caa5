#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "analysis/run_tables.hpp"
#include "python/bindings/interpreter.hpp"
#include "python/bindings/turns.hpp"
#include "runfile/frame_arrays.hpp"
#include "simulation/disk_space.hpp"
#include "simulation/recorder.hpp"
#include "simulation/resumption.hpp"
#include "simulation/span_verifier.hpp"

namespace mlarm::python {
namespace {

/// Calls Python ten times a second, which lets it hear Ctrl-C, and at each frame if it asks. An
/// exception there becomes a stop, so that the run saves its state and can go on.
class Calls final : public Observer {
 public:
  void before_step(Run& run, double /*duration*/) override {
    using namespace std::chrono_literals;
    turns.unlock();  // to any thread that waits to read
    turns.lock();
    if (raised) run.stop();
    if (std::chrono::steady_clock::now() < next_poll_) return;
    next_poll_ = std::chrono::steady_clock::now() + 100ms;
    guard(run, [&] {
      poll_python();
      poll();
    });
  }

  void while_checking(Run& run) override { before_step(run, 0); }

  void at_start(Run& run) override { show(run); }
  void after_step(Run& run, double /*duration*/) override { show(run); }

  void at_frame(Run& run) override {
    show(run);
    if (!on_frame.is_none()) guard(run, [&] { on_frame(); });
  }

  nb::handle poll;  ///< the caller of `Session::advance` keeps these two alive
  nb::handle on_frame;
  std::exception_ptr raised;
  Turns turns;  ///< at the run's state; its advancing thread holds it, but for these calls
  std::atomic<double> time = 0;  ///< these two need no turn
  std::atomic<std::int64_t> steps = 0;

 private:
  void show(const Run& run) {
    time = run.time();
    steps = run.state().counters.steps;
  }

  void guard(Run& run, const std::function<void()>& call) {
    turns.unlock();
    try {
      in_python(call);
    } catch (...) {
      if (!raised) raised = std::current_exception();
      run.stop();
    }
    turns.lock();
  }

  std::chrono::steady_clock::time_point next_poll_;
};

class Session {
 public:
  Session(const Section& source, const UnsteadyFlow& flow, const std::optional<Path>& out,
          const std::string& if_exists, bool verify, int threads)
      : threads_(threads) {
    using IfExists = Recorder::IfExists;
    const bool resumes = out && if_exists == "resume";
    if (out)
      recorder_.emplace(*out, resumes                    ? IfExists::resume
                              : if_exists == "overwrite" ? IfExists::overwrite
                                                         : IfExists::refuse);
    RunConfig config(source);
    config.flow.unsteady_flow = flow;
    const std::optional<RunConfig> begun =
        resumes ? config.source.checked([&] { return as_begun(*out, config); }) : std::nullopt;
    run = std::make_unique<Run>(begun ? *begun : config);
    if (recorder_) config.source.checked([&] { run->watch(*recorder_); });
    if (verify) run->watch(verifier_.emplace(*run));
    run->watch(calls_);
  }

  bool advance(std::optional<double> duration, nb::handle poll, nb::handle on_frame) {
    calls_.poll = poll;
    calls_.on_frame = on_frame;
    try {
      const AtWork working(threads_, &calls_.raised);
      const std::scoped_lock turn(calls_.turns);
      require_open();
      arrived_ = duration ? run->advance(*duration) : run->to_end();
    } catch (...) {
      if (!calls_.raised) throw;
    }
    if (calls_.raised) std::rethrow_exception(std::exchange(calls_.raised, nullptr));
    return arrived_;
  }

  /// Gives what `look` finds in the run, between two of its steps.
  template <typename Look>
  auto read(const Look& look) {
    const AtWork working(1);
    std::unique_lock turn(calls_.turns, std::defer_lock);
    if (!calls_.turns.is_mine()) turn.lock();  // or else a flow function is asking
    require_open();
    return look();
  }

  /// It must not be advancing.
  void close() {
    if (!run) return;
    read([&] {
      verifier_.reset();
      run.reset();
      recorder_.reset();
    });
  }

  const Calls& calls() const { return calls_; }

  /// The vesicles, or those of a kind, on as many points as the finest has.
  FrameShapes frame_of(const std::string& group) const {
    const Suspension& suspension = run->simulation().suspension();
    const State& state = run->state();
    FrameShapes frame;
    for (std::size_t i = 0; i < state.shapes.size(); ++i) {
      const std::size_t vesicles = suspension.vesicle_count();
      if (group != (i < vesicles ? "vesicles" : suspension.particles[i - vesicles].kind->group))
        continue;
      frame.shapes.push_back(state.shapes[i]);
      frame.tension.push_back(state.tension[i]);
    }
    const Index points = std::max(most_points(frame.shapes), least_frame_points(*run));
    return at_points(std::move(frame), points);
  }

  std::optional<std::string> verdict() const {
    return verifier_ ? std::optional(verifier_->report(arrived_)) : std::nullopt;
  }

  std::unique_ptr<Run> run;

 private:
  void require_open() const {
    if (!run) throw std::runtime_error("this simulation has been closed");
  }

  int threads_;
  bool arrived_ = false;
  std::optional<Recorder> recorder_;
  std::optional<SpanVerifier> verifier_;
  Calls calls_;
};

Array position_of(Session& session, const std::string& group) {
  kind_named(group);
  const std::vector<Curve> shapes = session.read([&] { return session.frame_of(group).shapes; });
  return to_array(reals_of(joined(shapes)), {shapes.size(), std::size_t(most_points(shapes)), 2});
}

Array tension_of(Session& session) {
  const FrameShapes frame = session.read([&] { return session.frame_of("vesicles"); });
  std::vector<double> values;
  for (const ScalarField& each : frame.tension)
    values.insert(values.end(), each.begin(), each.end());
  return to_array(values, {frame.shapes.size(), std::size_t(most_points(frame.shapes))});
}

}  // namespace

void bind_session(nb::module_& module) {
  using namespace nb::literals;
  const auto begin = [](Session* place, const std::optional<std::string>& text, const Path& file,
                        const std::vector<std::string>& changes, const nb::object& function,
                        const std::optional<Path>& out, const std::string& if_exists, bool verify,
                        int threads) {
    const UnsteadyFlow flow = to_flow(function);
    const AtWork working(threads);
    new (place) Session(text ? Section::parse(*text, file, changes) : Section::load(file, changes),
                        flow, out, if_exists, verify, threads);
  };
  nb::class_<Session>(module, "Session")
      .def("__init__", begin, "text"_a.none(), "file"_a, "changes"_a, "flow"_a.none(),
           "out"_a.none(), "if_exists"_a, "verify"_a, "threads"_a)
      .def("advance", &Session::advance, "duration"_a.none(), "poll"_a, "on_frame"_a.none())
      .def("close", &Session::close)
      .def("stop", [](Session& self) { self.run->stop(); })
      .def("time", [](const Session& self) { return self.calls().time.load(); })
      .def("end", [](Session& self) { return self.read([&] { return self.run->settings().end; }); })
      .def("steps", [](const Session& self) { return self.calls().steps.load(); })
      .def("position", position_of)
      .def("tension", tension_of)
      .def("tracers",
           [](Session& self) {
             const VectorField tracers = self.read([&] { return self.run->state().tracers; });
             return to_array(reals_of(tracers), {std::size_t(tracers.size()), 2});
           })
      .def("warnings",
           [](Session& self) { return self.read([&] { return self.run->warnings(); }); })
      .def("verdict", [](Session& self) { return self.read([&] { return self.verdict(); }); });
}

}  // namespace mlarm::python
