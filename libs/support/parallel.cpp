#include "support/parallel.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <mutex>

#include "support/interrupt.hpp"
#include "support/machine.hpp"
#include "support/scratch.hpp"

extern "C" int openblas_get_num_threads();
extern "C" void openblas_set_num_threads(int threads);
// Ends the pool that OpenBLAS starts when it loads, whose threads would spin for a tenth of a
// second. Only its threaded builds have this.
extern "C" [[gnu::weak]] int blas_thread_shutdown_();

namespace mlarm {
namespace {

using Clock = std::chrono::steady_clock;

/// A forked child has none of its parent's threads, but OpenMP would wait for them.
std::atomic<bool> has_lost_team = false;

void call_unless_interrupted(const std::function<void(std::size_t)>& body, std::size_t i) {
  InterruptScope::check();
  body(i);
}

/// Runs a loop on the team. Returns how long the team took to part after the last call had ended.
Clock::duration share_out(std::size_t begin, std::size_t end,
                          const std::function<void(std::size_t)>& body) {
  // Each thread starts on its own stretch, where the last loop left data in its cache, and then
  // helps with the others'.
  struct alignas(64) Stretch {
    std::atomic<std::size_t> next;
    std::size_t end;
  };
  [[maybe_unused]] static const int watches_forks =
      pthread_atfork(nullptr, nullptr, [] { has_lost_team = true; });
  const std::size_t count = end - begin;
  const auto threads = std::size_t(thread_count());
  const std::size_t chunk = std::max<std::size_t>(1, count / (64 * threads));
  const Scratch<Stretch> stretches(threads);
  for (std::size_t t = 0; t < threads; ++t) {
    new (&stretches[t]) Stretch{begin + count * t / threads, begin + count * (t + 1) / threads};
  }
  std::exception_ptr failure;
  std::atomic<std::size_t> failed_at = end;
  const auto attempt = [&](std::size_t i) {
    if (i > failed_at) return;  // only the first failure counts
    try {
      call_unless_interrupted(body, i);
    } catch (...) {
#pragma omp critical(mlarm_parallel_failure)
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  };
  const Clock::time_point began = Clock::now();
  Clock::rep busy = 0;
#pragma omp parallel reduction(max : busy)
  {
    bool worked = false;
    for (std::size_t t = 0; t < threads; ++t) {
      Stretch& stretch = stretches[(t + std::size_t(omp_get_thread_num())) % threads];
      for (std::size_t first = 0; (first = stretch.next.fetch_add(chunk)) < stretch.end;) {
        for (std::size_t i = first; i < std::min(first + chunk, stretch.end); ++i) attempt(i);
        worked = true;
      }
    }
    if (worked) busy = (Clock::now() - began).count();
  }
  if (failure) std::rethrow_exception(failure);
  return Clock::now() - began - Clock::duration(busy);
}

/// The `ThreadScope`s that live, and the count that OpenBLAS had before them.
struct BlasLoan {
  std::mutex mutex;
  int scopes = 0;
  int threads = 1;
} blas_loan;

}  // namespace

int default_thread_count() {
  const char* given = std::getenv("OMP_NUM_THREADS");  // of a list, the first counts
  double count = given != nullptr ? double(std::strtol(given, nullptr, 10)) : 0;
  if (count < 1) {
    count = std::min<double>(omp_get_num_procs(), std::ceil(cpu_quota().value_or(most_threads)));
  }
  return int(std::min<double>(count, most_threads));
}

ThreadScope::ThreadScope(int threads) : before_(thread_count()) {
  omp_set_num_threads(threads > 0 ? std::min(threads, most_threads) : default_thread_count());
  const std::scoped_lock lock(blas_loan.mutex);
  if (blas_loan.scopes++ > 0) return;
  blas_loan.threads = openblas_get_num_threads();
  openblas_set_num_threads(1);
}

ThreadScope::~ThreadScope() {
  omp_set_num_threads(before_);
  const std::scoped_lock lock(blas_loan.mutex);
  if (--blas_loan.scopes == 0) openblas_set_num_threads(blas_loan.threads);
}

void set_thread_count(int threads) {
  static std::once_flag blas_is_serial;
  std::call_once(blas_is_serial, [] {
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
  });
  omp_set_num_threads(threads > 0 ? threads : default_thread_count());
}

int thread_count() { return omp_get_max_threads(); }

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  // On a busy machine a team waits a whole time slice for a thread that is not running, at every
  // one of a step's many loops. After such a wait this thread works alone, for many times as long.
  constexpr auto stall = std::chrono::microseconds(700);
  constexpr auto longest_pause = std::chrono::milliseconds(100);
  constexpr int pause_per_stall = 20;
  thread_local Clock::time_point alone_until;
  std::size_t first = 0;
  if (count < 2 || thread_count() == 1 || omp_in_parallel() != 0 || has_lost_team) {
    for (; first < count; ++first) call_unless_interrupted(body, first);
    return;
  }
  for (; first < count && Clock::now() < alone_until; ++first) call_unless_interrupted(body, first);
  if (first == count) return;
  const Clock::duration idle = share_out(first, count, body);
  if (idle > stall) {
    alone_until = Clock::now() + std::min<Clock::duration>(pause_per_stall * idle, longest_pause);
  }
}

}  // namespace mlarm
