#include "support/scratch.hpp"

#include <array>
#include <bit>
#include <new>

namespace mlarm {
namespace {

constexpr std::size_t cache_line = 64;

/// Free blocks by the power of two of their size, each holding the address of the next.
class BlockStore {
 public:
  BlockStore() = default;
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;
  ~BlockStore() {
    for (void*& first : free_) {
      while (first != nullptr) ::operator delete(pop(first), std::align_val_t(cache_line));
    }
  }

  void* take(std::size_t bytes) {
    const std::size_t power = power_for(bytes);
    return free_[power] != nullptr
               ? pop(free_[power])
               : ::operator new(std::size_t(1) << power, std::align_val_t(cache_line));
  }

  void put(void* block, std::size_t bytes) {
    *static_cast<void**>(block) = std::exchange(free_[power_for(bytes)], block);
  }

 private:
  static std::size_t power_for(std::size_t bytes) {
    return std::bit_width(std::max(bytes, cache_line) - 1);
  }
  static void* pop(void*& first) { return std::exchange(first, *static_cast<void**>(first)); }

  std::array<void*, 65> free_{};
};

}  // namespace

[[gnu::noinline]] void* take_scratch(std::size_t bytes) {
  return thread_workspace<BlockStore>().take(bytes);
}

[[gnu::noinline]] void return_scratch(void* block, std::size_t bytes) {
  thread_workspace<BlockStore>().put(block, bytes);
}

}  // namespace mlarm
