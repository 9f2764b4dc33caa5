#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <mutex>

namespace mlarm {

/// The table of type `Table` for a grid of `size` points, built on first use and never changed.
/// Builds are serial (FFTW's planner needs that); later look-ups seldom take a lock.
template <typename Table>
const Table& table_for_size(std::ptrdiff_t size) {
  struct Seen {
    std::ptrdiff_t size;
    const Table* table;
  };
  thread_local std::array<Seen, 127> seen{};  // by the size's remainder
  auto& [its_size, table] = seen[std::size_t(size) % seen.size()];
  if (table == nullptr || its_size != size) {
    static std::mutex mutex;
    static std::map<std::ptrdiff_t, Table> built;
    const std::scoped_lock lock(mutex);
    table = &built.try_emplace(size, size).first->second;
    its_size = size;
  }
  return *table;
}

}  // namespace mlarm
