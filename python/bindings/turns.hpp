#pragma once

#include <atomic>
#include <mutex>
#include <thread>

namespace mlarm::python {

/// A lock for a state that one thread changes for a long time, while others want to read it. One
/// who waits gets it before its last holder can take it again. Never wait for it with the GIL.
class Turns {
 public:
  void lock() {
    const std::scoped_lock first_in_line(queue_);
    state_.lock();
    holder_ = std::this_thread::get_id();
  }

  void unlock() {
    holder_ = std::thread::id();
    state_.unlock();
  }

  bool is_mine() const { return holder_ == std::this_thread::get_id(); }

 private:
  std::mutex queue_;
  std::mutex state_;
  std::atomic<std::thread::id> holder_;
};

}  // namespace mlarm::python
