#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "problem/flows.hpp"
#include "support/interrupt.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"

// What passes between the interpreter and the library.

namespace mlarm::python {

namespace nb = nanobind;

using NumpyArray = nb::ndarray<nb::numpy, double>;
using Pairs = nb::ndarray<const double, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

/// A copy that NumPy owns.
inline NumpyArray to_array(std::span<const double> values, const std::vector<std::size_t>& shape) {
  auto copy = std::make_unique<std::vector<double>>(values.begin(), values.end());
  double* data = copy->data();
  const nb::capsule owner(
      copy.release(), [](void* own) noexcept { delete static_cast<std::vector<double>*>(own); });
  return {data, shape.size(), shape.data(), owner};
}

inline std::span<const double> reals_of(const VectorField& field) {
  return {reinterpret_cast<const double*>(field.data()), std::size_t(2 * field.size())};
}

inline VectorField to_field(const Pairs& pairs) {
  return VectorField::Map(reinterpret_cast<const Complex*>(pairs.data()), Index(pairs.shape(0)));
}

/// A function of mlarm.hooks. The caller holds the GIL.
inline nb::object hook(const char* name) { return nb::module_::import_("mlarm.hooks").attr(name); }

/// Calls Python from a thread that is `AtWork`.
void in_python(const std::function<void()>& call);

/// Like `in_python`, for a call that may be repeated. A step cannot be left half done, so after
/// Ctrl-C the call is made again, and the run stops when the step has ended.
void in_python_within_step(const std::function<void()>& call);

/// Throws if Ctrl-C was pressed, or a sweep was stopped. The caller holds the GIL.
void poll_python();

/// Keeps daemon threads that are at work from crashing the program as it ends.
void watch_the_exit();

/// A flow that calls `function(points, time)`, or none. It may be copied and called without the
/// GIL.
UnsteadyFlow to_flow(const nb::object& function);

/// While it lives, this thread works for the library: without the GIL, on so many threads, and
/// with its notices going to Python. Ctrl-C ends the work at once, unless there is an `interrupt`
/// to keep it in.
class AtWork {
 public:
  explicit AtWork(int threads, std::exception_ptr* interrupt = nullptr);
  AtWork(const AtWork&) = delete;
  AtWork& operator=(const AtWork&) = delete;
  ~AtWork();

 private:
  struct Counted {
    Counted();
    Counted(const Counted&) = delete;
    Counted& operator=(const Counted&) = delete;
    ~Counted();
  };

  Counted counted_;
  nb::gil_scoped_release released_;
  ThreadScope threads_;
  NoticeScope notices_;
  std::optional<InterruptScope> interrupts_;
  std::exception_ptr* outer_interrupt_;
};

void bind_session(nb::module_& module);

}  // namespace mlarm::python
