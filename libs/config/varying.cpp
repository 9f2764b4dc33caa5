#include "config/varying.hpp"

#include "storage/signal_entry.hpp"

namespace mlarm {

double VaryingNumbers::number(const Section& section, const std::string& key, Variation unit) {
  if (!section.is_mapping(key)) return section.number(key);
  unit.signal = read_varying(section, key);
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
