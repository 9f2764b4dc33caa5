#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <vector>

namespace mlarm {

/// OpenBLAS, as it is usually built, has buffers for this many threads that call it at once.
inline constexpr int most_threads = 128;

/// Sets the threads of `parallel_for`. With 0 it takes OMP_NUM_THREADS, or else every CPU that the
/// process may run on and that its quota covers, and in both cases at most `most_threads`.
/// BLAS is held to one thread, so that rounding does not depend on the count.
void set_thread_count(int threads);

int thread_count();

/// OMP_NUM_THREADS, or else every CPU that the process may use.
int default_thread_count();

/// Like `set_thread_count`, but only while it lives, for a process that other libraries share.
class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;
  ~ThreadScope();

 private:
  int before_;
};

/// Calls `body(i)` for i in [0, count), in any order. Inside another `parallel_for` it is serial.
/// If calls throw, the exception of the lowest i is rethrown.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

/// `parallel_for` for a lambda, which this does not copy to the heap.
template <typename Body>
requires std::invocable<const Body&, std::size_t>
void parallel_for(std::size_t count, const Body& body) {
  const std::function<void(std::size_t)> by_reference = std::cref(body);
  parallel_for(count, by_reference);
}

/// Calls `body(first, size)` for blocks of at most `block` that together cover [0, count).
template <typename Body>
void parallel_blocks(std::size_t count, std::size_t block, const Body& body) {
  parallel_for((count + block - 1) / block,
               [&](std::size_t k) { body(k * block, std::min(block, count - k * block)); });
}

/// Like `parallel_for`, but returns the results of `body(i)`, in order.
template <typename Body>
auto parallel_map(std::size_t count, const Body& body) {
  std::vector<decltype(body(std::size_t{}))> results(count);
  parallel_for(count, [&](std::size_t i) { results[i] = body(i); });
  return results;
}

}  // namespace mlarm
