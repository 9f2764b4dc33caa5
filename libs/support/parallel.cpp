#include "support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>

extern "C" void openblas_set_num_threads(int threads);

namespace mlarm {

void set_thread_count(int threads) {
  openblas_set_num_threads(1);
  omp_set_num_threads(threads > 0 ? threads : omp_get_num_procs());
}

int thread_count() { return omp_get_max_threads(); }

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  if (count < 2 || thread_count() == 1 || omp_in_parallel() != 0) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
  // Enough chunks to balance uneven work, few enough that threads seldom meet at the counter.
  const std::size_t chunk = std::max<std::size_t>(1, count / (16 * std::size_t(thread_count())));
  std::exception_ptr failure;
  std::size_t failed_at = count;
#pragma omp parallel for schedule(dynamic, chunk)
  for (std::size_t i = 0; i < count; ++i) {
    try {
      body(i);
    } catch (...) {
#pragma omp critical(mlarm_parallel_failure)
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace mlarm
