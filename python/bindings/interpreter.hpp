#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "problem/flows.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"

// What passes between the interpreter and the library.

namespace mlarm::python {

namespace nb = nanobind;

using Array = nb::ndarray<nb::numpy, double>;
using Pairs = nb::ndarray<const double, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

/// A copy that NumPy owns.
inline Array to_array(std::span<const double> values, std::initializer_list<std::size_t> shape) {
  auto copy = std::make_unique<std::vector<double>>(values.begin(), values.end());
  double* data = copy->data();
  const nb::capsule owner(
      copy.release(), [](void* own) noexcept { delete static_cast<std::vector<double>*>(own); });
  return {data, shape, owner};
}

inline std::span<const double> reals_of(const VectorField& field) {
  return {reinterpret_cast<const double*>(field.data()), std::size_t(2 * field.size())};
}

inline VectorField to_field(const Pairs& pairs) {
  return VectorField::Map(reinterpret_cast<const Complex*>(pairs.data()), Index(pairs.shape(0)));
}

/// A function of mlarm.hooks. The caller holds the GIL.
inline nb::object hook(const char* name) { return nb::module_::import_("mlarm.hooks").attr(name); }

/// A flow that calls `function(points, time)`, or none. It may be copied and called without the
/// GIL.
inline UnsteadyFlow to_flow(const nb::object& function) {
  if (function.is_none()) return {};
  const std::shared_ptr<nb::object> kept(new nb::object(function), [](nb::object* own) {
    const nb::gil_scoped_acquire gil;
    delete own;
  });
  return [kept](double time, const Eigen::ArrayXcd& points) {
    const nb::gil_scoped_acquire gil;
    return to_field(nb::cast<Pairs>(
        hook("flow_at")(*kept, to_array(reals_of(points), {std::size_t(points.size()), 2}), time)));
  };
}

/// While it lives, this thread works for the library: without the GIL, on so many threads, and
/// with its notices going to Python.
class AtWork {
 public:
  explicit AtWork(int threads) : threads_(threads) {}

 private:
  nb::gil_scoped_release released_;
  ThreadScope threads_;
  NoticeScope notices_{[](const std::string& text) {
    const nb::gil_scoped_acquire gil;
    hook("tell")(nb::bytes(text.data(), text.size()));
  }};
};

void bind_session(nb::module_& module);

}  // namespace mlarm::python
