#pragma once

#include <cstddef>
#include <map>
#include <mutex>

namespace mlarm {

/// The table of type `Table` for a grid of `size` points, built on first use and never changed.
/// Builds are serial (FFTW's planner needs that); later look-ups take no lock.
template <typename Table>
const Table& table_for_size(std::ptrdiff_t size) {
  thread_local std::map<std::ptrdiff_t, const Table*> seen;
  const Table*& table = seen[size];
  if (table == nullptr) {
    static std::mutex mutex;
    static std::map<std::ptrdiff_t, Table> built;
    const std::scoped_lock lock(mutex);
    table = &built.try_emplace(size, size).first->second;
  }
  return *table;
}

}  // namespace mlarm
