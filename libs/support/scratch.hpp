#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

// Memory that a time step uses again and again, so that it allocates none once it is under way.

namespace mlarm {

/// A block from this thread's store of them, aligned to a cache line.
void* take_scratch(std::size_t bytes);
void return_scratch(void* block, std::size_t bytes);

/// An uninitialised local array. Other threads may use it, but its own must destroy it.
template <typename T>
class Scratch : public std::span<T> {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  explicit Scratch(std::size_t size)
      : std::span<T>(static_cast<T*>(take_scratch(size * sizeof(T))), size) {}
  Scratch(Scratch&& other) noexcept : std::span<T>(std::exchange<std::span<T>>(other, {})) {}
  Scratch& operator=(Scratch&&) = delete;
  ~Scratch() {
    if (this->data() != nullptr) return_scratch(this->data(), this->size_bytes());
  }
};

/// This thread's one object of a type, whose containers keep their capacity from call to call.
template <typename T>
T& thread_workspace() {
  thread_local T workspace;
  return workspace;
}

/// Workspaces that belong to one object, for const methods that several threads may call at once.
template <typename T>
class WorkspacePool {
 public:
  /// The workspace comes back to the pool when this pointer ends.
  auto borrow() {
    const auto give_back = [this](T* workspace) {
      const std::scoped_lock lock(mutex_);
      idle_.emplace_back(workspace);
    };
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) idle_.push_back(std::make_unique<T>());
    std::unique_ptr<T, decltype(give_back)> workspace(idle_.back().release(), give_back);
    idle_.pop_back();
    return workspace;
  }

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<T>> idle_;
};

}  // namespace mlarm
