#include "space/algebra/wide.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <new>

namespace mlarm::space {
namespace {

constexpr Index huge_page = 2 << 20;
constexpr std::size_t least_large = 2 * huge_page;

/// Each step frees matrices, and the next needs ones of the same size. To get their pages from the
/// system again would take as long as to fill them, so the last few are kept.
class LargeBlocks {
 public:
  void* take(Index size) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = std::ranges::find(idle_, size, &Block::size); found != idle_.end()) {
      void* block = found->start;
      idle_bytes_ -= size;
      idle_.erase(found);
      return block;
    }
    keep_at_most(idle_bytes_ - size / 2);  // these may be of a degree that is past
    void* block = ::operator new(size, std::align_val_t(huge_page));
    madvise(block, size, MADV_HUGEPAGE);
    return block;
  }

  void put(void* block, Index size) {
    constexpr Index most_idle = 128 << 20;
    const std::scoped_lock lock(mutex_);
    idle_.push_back({block, size});
    idle_bytes_ += size;
    keep_at_most(most_idle);
  }

 private:
  struct Block {
    void* start = nullptr;
    Index size = 0;
  };

  void keep_at_most(Index bytes) {
    for (; !idle_.empty() && idle_bytes_ > bytes; idle_.pop_front()) {
      ::operator delete(idle_.front().start, std::align_val_t(huge_page));
      idle_bytes_ -= idle_.front().size;
    }
  }

  std::mutex mutex_;
  std::deque<Block> idle_;
  Index idle_bytes_ = 0;
};

LargeBlocks& large_blocks() {
  static auto* blocks = new LargeBlocks;  // it must outlast the tables, which hold buffers too
  return *blocks;
}

}  // namespace

[[gnu::noinline]] int vector_bytes() {
#if defined(__x86_64__)
  static const bool has_avx512 = __builtin_cpu_supports("avx512dq") &&
                                 __builtin_cpu_supports("avx512vl") &&
                                 std::getenv("MLARM_NO_AVX512") == nullptr;
  static const int bytes = !uses_avx2() ? 16 : has_avx512 ? 64 : 32;
  return bytes;
#else
  return 16;
#endif
}

void* allocate_lines(std::size_t bytes) {
  if (bytes < least_large) return ::operator new(bytes, std::align_val_t(line_bytes));
  return large_blocks().take(round_up(Index(bytes), huge_page));
}

void free_lines(void* block, std::size_t bytes) {
  if (bytes < least_large) return ::operator delete(block, std::align_val_t(line_bytes));
  large_blocks().put(block, round_up(Index(bytes), huge_page));
}

}  // namespace mlarm::space
