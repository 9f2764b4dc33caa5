#include "support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "support/scratch.hpp"

extern "C" void openblas_set_num_threads(int threads);
// Ends the pool that OpenBLAS starts when it loads, whose threads would spin for a tenth of a
// second. Only its threaded builds have this.
extern "C" [[gnu::weak]] int blas_thread_shutdown_();

namespace mlarm {

void set_thread_count(int threads) {
  static std::once_flag blas_is_serial;
  std::call_once(blas_is_serial, [] {
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
  });
  omp_set_num_threads(threads > 0 ? threads : omp_get_num_procs());
}

int thread_count() { return omp_get_max_threads(); }

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (count < 2 || thread_count() == 1 || omp_in_parallel() != 0) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
  // Each thread starts on its own stretch, where the last loop left data in its cache, and then
  // helps with the others'.
  struct alignas(64) Stretch {
    std::atomic<std::size_t> next;
    std::size_t end;
  };
  const auto threads = std::size_t(thread_count());
  const std::size_t chunk = std::max<std::size_t>(1, count / (64 * threads));
  const Scratch<Stretch> stretches(threads);
  for (std::size_t t = 0; t < threads; ++t) {
    new (&stretches[t]) Stretch{count * t / threads, count * (t + 1) / threads};
  }
  std::exception_ptr failure;
  std::size_t failed_at = count;
  const auto attempt = [&](std::size_t i) {
    try {
      body(i);
    } catch (...) {
#pragma omp critical(mlarm_parallel_failure)
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  };
#pragma omp parallel
  for (std::size_t t = 0; t < threads; ++t) {
    Stretch& stretch = stretches[(t + std::size_t(omp_get_thread_num())) % threads];
    for (std::size_t first = 0; (first = stretch.next.fetch_add(chunk)) < stretch.end;) {
      for (std::size_t i = first; i < std::min(first + chunk, stretch.end); ++i) attempt(i);
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace mlarm
