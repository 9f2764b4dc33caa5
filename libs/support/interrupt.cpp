#include "support/interrupt.hpp"

#include <utility>

namespace mlarm {
namespace {

thread_local InterruptScope* current_interrupt_scope = nullptr;

}  // namespace

InterruptScope::InterruptScope(std::function<void()> poll)
    : poll_(std::move(poll)), outer_(std::exchange(current_interrupt_scope, this)) {}

InterruptScope::~InterruptScope() { current_interrupt_scope = outer_; }

void InterruptScope::check() {
  InterruptScope* const scope = current_interrupt_scope;
  if (scope == nullptr) return;
  // A loop goes on after a failure, so all that is left of it must fail too.
  if (scope->raised_) std::rethrow_exception(scope->raised_);
  if (std::chrono::steady_clock::now() < scope->next_poll_) return;
  scope->next_poll_ = std::chrono::steady_clock::time_point::max();  // the poll may have loops too
  try {
    scope->poll_();
  } catch (...) {
    scope->raised_ = std::current_exception();
    throw;
  }
  scope->next_poll_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(50);
}

}  // namespace mlarm
