#include "storage/hdf5_turn.hpp"

#include <hdf5.h>
#include <pthread.h>

#include <mutex>

#include "storage/host.hpp"

namespace mlarm {
namespace {

std::mutex hdf5_mutex;
thread_local int nested_turns = 0;

void lock_hdf5(bool take) {
  if (host().lock_hdf5) return host().lock_hdf5(take);
  // A fork waits for the end of a turn, since the child would lack the thread that ends it.
  [[maybe_unused]] static const int registered = pthread_atfork(
      [] { hdf5_mutex.lock(); }, [] { hdf5_mutex.unlock(); }, [] { hdf5_mutex.unlock(); });
  take ? hdf5_mutex.lock() : hdf5_mutex.unlock();
}

}  // namespace

Hdf5Turn::Hdf5Turn() {
  if (nested_turns == 0) lock_hdf5(true);
  ++nested_turns;
}

Hdf5Turn::~Hdf5Turn() {
  if (--nested_turns == 0) lock_hdf5(false);
}

bool hdf5_is_thread_safe() {
  H5dont_atexit();  // as in Hdf5File; it must come before any other call
  hbool_t is_safe = false;
  return H5is_library_threadsafe(&is_safe) >= 0 && is_safe;
}

}  // namespace mlarm
