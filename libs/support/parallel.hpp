#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace mlarm {

/// Sets the threads of `parallel_for`; 0 takes every CPU that the process may run on.
/// BLAS is held to one thread, so that rounding does not depend on the count.
void set_thread_count(int threads);

int thread_count();

/// Calls `body(i)` for i in [0, count), in any order. Inside another `parallel_for` it is serial.
/// If calls throw, the exception of the lowest i is rethrown.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

/// The results of `body(i)`, in order.
template <typename Body>
auto parallel_map(std::size_t count, const Body& body) {
  std::vector<decltype(body(std::size_t{}))> results(count);
  parallel_for(count, [&](std::size_t i) { results[i] = body(i); });
  return results;
}

}  // namespace mlarm
