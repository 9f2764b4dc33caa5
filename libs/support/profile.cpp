#include "support/profile.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

namespace mlarm {
namespace {

thread_local Profile* recording = nullptr;

constexpr std::array phase_names{"other",       "networks", "operators",   "close search", "sums",
                                 "close field", "walls",    "corrections", "contact",      "output",
                                 "blocks",      "forces",   "tracers"};

}  // namespace

Profile::Profile() : outer_(std::exchange(recording, this)) {}

Profile::~Profile() { recording = outer_; }

Phase Profile::enter(Phase phase) {
  const auto before = std::exchange(since_, std::chrono::steady_clock::now());
  seconds_[std::size_t(phase_)] += std::chrono::duration<double>(since_ - before).count();
  return std::exchange(phase_, phase);
}

std::string Profile::report(double steps) {
  enter(phase_);
  const double total = std::accumulate(seconds_.begin(), seconds_.end(), 0.0);
  const auto row = [&](const char* name, double seconds) {
    return fmt::format("{:<14}{:>10.3f}{:>7.1f} %\n", name, 1e3 * seconds / steps,
                       100 * seconds / total);
  };
  std::string table = fmt::format("{:<14}{:>10}{:>9}\n", "phase", "ms a step", "share");
  for (std::size_t k = 1; k < seconds_.size(); ++k) table += row(phase_names.at(k), seconds_[k]);
  return table + row(phase_names[0], seconds_[0]) + row("total", total);
}

InPhase::InPhase(Phase phase) : profile_(recording) {
  if (profile_ != nullptr) outer_ = profile_->enter(phase);
}

InPhase::~InPhase() {
  if (profile_ != nullptr) profile_->enter(outer_);
}

}  // namespace mlarm
