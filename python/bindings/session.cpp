#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "analysis/run_tables.hpp"
#include "python/bindings/interpreter.hpp"
#include "python/bindings/turns.hpp"
#include "simulation/engine_choice.hpp"
#include "space/config/run_config.hpp"

namespace mlarm::python {
namespace {

/// Calls Python ten times a second, which lets it hear Ctrl-C, and at each frame if it asks. An
/// exception there becomes a stop, so that the run saves its state and can go on.
class Calls final : public Watcher {
 public:
  void before_step(RunLoop& loop, double /*duration*/) override {
    using namespace std::chrono_literals;
    turns.unlock();  // to any thread that waits to read
    turns.lock();
    if (raised) loop.stop();
    if (std::chrono::steady_clock::now() < next_poll_) return;
    next_poll_ = std::chrono::steady_clock::now() + 100ms;
    guard(loop, [&] {
      poll_python();
      poll();
    });
  }

  void while_checking(RunLoop& loop) override { before_step(loop, 0); }

  void at_start(RunLoop& loop) override { show(loop); }
  void after_step(RunLoop& loop, double /*duration*/) override { show(loop); }

  void at_frame(RunLoop& loop) override {
    show(loop);
    if (!on_frame.is_none()) guard(loop, [&] { on_frame(); });
  }

  nb::handle poll;  ///< the caller of `Session::advance` keeps these two alive
  nb::handle on_frame;
  std::exception_ptr raised;
  Turns turns;  ///< at the run's state; its advancing thread holds it, but for these calls
  std::atomic<double> time = 0;  ///< these two need no turn
  std::atomic<std::int64_t> steps = 0;

 private:
  void show(const RunLoop& loop) {
    time = loop.engine().time();
    steps = loop.engine().steps();
  }

  void guard(RunLoop& loop, const std::function<void()>& call) {
    turns.unlock();
    try {
      in_python(call);
    } catch (...) {
      if (!raised) raised = std::current_exception();
      loop.stop();
    }
    turns.lock();
  }

  std::chrono::steady_clock::time_point next_poll_;
};

class Session {
 public:
  Session(const Section& source, const UnsteadyFlow& flow, const std::optional<Path>& out,
          const std::string& if_exists, bool verify, int threads)
      : has_three_dimensions(space::has_three_dimensions(source)), threads_(threads) {
    using enum Recording::IfExists;
    const Job::Options options{out,
                               if_exists == "resume"      ? resume
                               : if_exists == "overwrite" ? overwrite
                                                          : refuse,
                               verify};
    if (has_three_dimensions) {
      if (flow) throw InputError("flow: can be a function only in two dimensions");
      job = space_job_for(source, options);
    } else {
      RunConfig config(source);
      config.flow.unsteady_flow = flow;
      job = job_for(config, options, false);
    }
    job->loop().watch(calls_);
  }

  bool advance(std::optional<double> duration, nb::handle poll, nb::handle on_frame) {
    calls_.poll = poll;
    calls_.on_frame = on_frame;
    try {
      const AtWork working(threads_, &calls_.raised);
      const std::scoped_lock turn(calls_.turns);
      require_open();
      arrived_ = duration ? job->loop().advance(*duration) : job->loop().to_end();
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
    if (job) read([&] { job.reset(); });
  }

  const Calls& calls() const { return calls_; }

  std::optional<std::string> verdict() const {
    const Verification* verification = job->verification();
    return verification != nullptr ? std::optional(verification->report(arrived_)) : std::nullopt;
  }

  bool has_three_dimensions;
  std::unique_ptr<Job> job;

 private:
  void require_open() const {
    if (!job) throw std::runtime_error("this simulation has been closed");
  }

  int threads_;
  bool arrived_ = false;
  Calls calls_;
};

/// An array of the frame at the present time.
NumpyArray array_of(Session& session, const std::string& name) {
  const NamedArrays frame = session.read([&] { return session.job->engine().frame(); });
  if (!frame.contains(name)) throw InputError("the run has no {}", name.substr(0, name.find('/')));
  return to_array(frame.at(name).values, frame.at(name).extent);
}

NumpyArray position_of(Session& session, const std::string& group) {
  if (session.has_three_dimensions) return array_of(session, group + "/position");
  kind_named(group);
  return array_of(session, group == "vesicles" ? "position" : group + "/position");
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
      .def("stop", [](Session& self) { self.job->loop().stop(); })
      .def("time", [](const Session& self) { return self.calls().time.load(); })
      .def("end",
           [](Session& self) { return self.read([&] { return self.job->engine().clock.end(); }); })
      .def("steps", [](const Session& self) { return self.calls().steps.load(); })
      .def("position", position_of)
      .def("tension", [](Session& self) { return array_of(self, "tension"); })
      .def("tracers", [](Session& self) { return array_of(self, "tracers/position"); })
      .def("warnings",
           [](Session& self) {
             return self.read([&] { return self.job->engine().warnings.lines(); });
           })
      .def("verdict", [](Session& self) { return self.read([&] { return self.verdict(); }); });
}

}  // namespace mlarm::python
