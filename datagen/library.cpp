#include "datagen/library.hpp"

#include <fmt/core.h>

#include "io/progress.hpp"
#include "model/frame.hpp"
#include "support/parallel.hpp"

namespace mlarm {

void Library::collect(const std::string& name, const ShapeSource& source, std::size_t count) {
  // One stretch in nine is held out; an odd period visits every one of an even number of runs.
  constexpr std::int64_t held_out_period = 9;
  constexpr std::size_t most_offered_per_shape = 50;
  const std::size_t before = shapes().size();
  const std::size_t offered_before = offered_;
  Progress progress("shapes from " + name);
  for (std::size_t round = 0; shapes().size() < before + count; ++round) {
    for (const Stretch& stretch : source(round)) {
      add(stretch, stretch_count_ % held_out_period == 2, before + count);
    }
    const std::size_t found = shapes().size() - before;
    if (offered_ - offered_before > most_offered_per_shape * (found + 100)) {
      settings_.source.refuse("min_distance",
                              fmt::format("leaves only {} distinct shapes of the {} "
                                          "that {} asks for",
                                          found, count, name));
    }
    progress.update(double(found) / double(count));
  }
}

void Library::add(const Stretch& stretch, bool held_out, std::size_t limit) {
  const auto standard = parallel_map(stretch.shapes.size(), [&](std::size_t i) {
    return standardised(stretch.shapes[i], settings_.reduced_area, settings_.labeller.points);
  });
  const std::size_t margin = stretch.has_neighbours ? (stretch.frames + 3) / 4 : 0;
  for (std::size_t i = 0; i < standard.size() && shapes().size() < limit; ++i) {
    ++offered_;
    if (!distinct_.add(standard[i])) continue;
    const std::size_t frame = i * stretch.frames / standard.size();
    const bool inner = frame >= margin && frame + margin < stretch.frames;
    stretches_.push_back(stretch_count_);
    roles_.push_back(std::int64_t(!held_out ? Role::training
                                  : inner   ? Role::held_out
                                            : Role::unused));
  }
  ++stretch_count_;
}

}  // namespace mlarm
