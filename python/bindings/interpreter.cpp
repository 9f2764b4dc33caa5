#include "python/bindings/interpreter.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <thread>

namespace mlarm::python {
namespace {

std::atomic<std::thread::id> exiting_thread;  ///< none until the program ends
std::atomic<int> threads_at_work = 0;
thread_local int depth_of_work = 0;
thread_local std::exception_ptr* deferred_interrupt = nullptr;

/// Python ends a daemon thread by unwinding it, which C++ code does not survive. So once the
/// program ends, such a thread sleeps here instead. The caller does not hold the GIL.
void sleep_if_exiting() {
  const std::thread::id exiting = exiting_thread;
  if (exiting == std::thread::id() || exiting == std::this_thread::get_id()) return;
  if (depth_of_work > 0) --threads_at_work;
  for (;;) pause();
}

void wait_for_daemon_threads() {
  using namespace std::chrono_literals;
  exiting_thread = std::this_thread::get_id();
  const nb::gil_scoped_release released;
  for (auto waited = 0ms; threads_at_work > 0 && waited < 10s; waited += 5ms)
    std::this_thread::sleep_for(5ms);
}

}  // namespace

void watch_the_exit() {
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(wait_for_daemon_threads));
  pthread_atfork(nullptr, nullptr, [] { threads_at_work = depth_of_work > 0 ? 1 : 0; });
}

void in_python(const std::function<void()>& call) {
  sleep_if_exiting();
  const nb::gil_scoped_acquire gil;
  call();
}

void in_python_within_step(const std::function<void()>& call) {
  in_python([&] {
    try {
      call();
    } catch (const nb::python_error& error) {
      if (deferred_interrupt == nullptr || *deferred_interrupt ||
          !error.matches(PyExc_KeyboardInterrupt))
        throw;
      *deferred_interrupt = std::current_exception();
      call();
    }
  });
}

void poll_python() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  hook("poll")();
}

UnsteadyFlow to_flow(const nb::object& function) {
  if (function.is_none()) return {};
  const std::shared_ptr<nb::object> kept(new nb::object(function), [](nb::object* own) {
    const nb::gil_scoped_acquire gil;
    delete own;
  });
  return [kept](double time, const Eigen::ArrayXcd& points) {
    VectorField velocity;
    in_python_within_step([&] {
      const NumpyArray given = to_array(reals_of(points), {std::size_t(points.size()), 2});
      velocity = to_field(nb::cast<Pairs>(hook("flow_at")(*kept, given, time)));
    });
    return velocity;
  };
}

AtWork::Counted::Counted() {
  if (depth_of_work++ == 0) ++threads_at_work;
}

AtWork::Counted::~Counted() {
  if (--depth_of_work == 0) --threads_at_work;
}

AtWork::AtWork(int threads, std::exception_ptr* interrupt)
    : threads_(threads),
      notices_([](const std::string& text) {
        in_python_within_step([&] { hook("tell")(nb::bytes(text.data(), text.size())); });
      }),
      outer_interrupt_(std::exchange(deferred_interrupt, interrupt)) {
  sleep_if_exiting();
  if (interrupt == nullptr) interrupts_.emplace([] { in_python(poll_python); });
}

AtWork::~AtWork() {
  deferred_interrupt = outer_interrupt_;
  sleep_if_exiting();
}

}  // namespace mlarm::python
