#include "config/varying.hpp"

namespace mlarm {
namespace {

Signal read_signal(const Section& section) {
  section.allow({"mean", "amplitude", "period", "times", "values"});
  Signal signal;
  if (section.has("times") || section.has("values")) {
    for (const char* key : {"mean", "amplitude", "period"}) {
      if (section.has(key)) section.refuse(key, "cannot be given beside times and values");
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

}  // namespace

double VaryingNumbers::number(const Section& section, const std::string& key, Variation unit) {
  if (!section.is_mapping(key)) return section.number(key);
  unit.signal = read_signal(section.section(key));
  const double typical = unit.signal.typical();
  unit.signal.mean -= typical;
  variations_.push_back(std::move(unit));
  return typical;
}

Complex VaryingNumbers::pair(const Section& section, const std::string& key, const Variation& first,
                             const Variation& second) {
  const Section both = section.pair(key);
  if (!both.is_mapping("0") && !both.is_mapping("1")) return section.point(key);
  return {number(both, "0", first), number(both, "1", second)};
}

FlowConfig VaryingNumbers::added_to(FlowConfig flow) const {
  flow.variations = variations_;
  return flow;
}

}  // namespace mlarm
