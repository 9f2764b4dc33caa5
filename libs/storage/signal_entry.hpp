#pragma once

// Internal: this header may change in any release.

#include "marching/signal.hpp"
#include "storage/section.hpp"

namespace mlarm {

/// A number in a config, or a mapping that says how it changes with time.
inline Signal read_varying(const Section& parent, const std::string& key) {
  if (!parent.is_mapping(key)) return {parent.number(key)};
  const Section section = parent.section(key);
  section.allow({"mean", "amplitude", "period", "times", "values"});
  Signal signal;
  if (section.has("times") || section.has("values")) {
    for (const char* other : {"mean", "amplitude", "period"}) {
      if (section.has(other)) section.refuse(other, "cannot be given beside times and values");
    }
    signal.times = section.numbers("times");
    signal.values = section.numbers("values");
    if (signal.times.empty()) section.refuse("times", "needs at least one time");
  } else {
    signal = {section.number("mean", 0), section.number("amplitude"), section.positive("period")};
  }
  section.checked([&] { signal.check(); });
  return signal;
}

}  // namespace mlarm
