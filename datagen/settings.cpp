#include "datagen/settings.hpp"

#include <fmt/core.h>

#include "model/fast_labels.hpp"
#include "model/paper_labels.hpp"

namespace mlarm {
namespace {

constexpr std::int64_t most_shapes = 1'000'000;

CouetteSettings read_couette_source(const Section& section, std::uint64_t seed,
                                    double reduced_area) {
  section.allow({"shapes", "share", "vesicles", "runs", "points", "step", "steps_per_frame",
                 "frames_per_stretch"});
  CouetteSettings c;
  c.shapes = section.integer("shapes", 0, most_shapes, 0);
  c.share = section.between("share", 0.01, 1, 1);
  c.vesicles = section.integer("vesicles", 1, 110, 81);
  c.runs = section.integer("runs", 1, 1024, 2);
  c.points = section.integer("points", 16, 128, 48);
  if (c.points % 2 != 0) section.refuse("points", "must be even");
  c.step = section.between("step", 1e-6, 1e-3, 2e-4);
  c.steps_per_frame = section.integer("steps_per_frame", 1, 1000, 2);
  c.frames_per_stretch = section.integer("frames_per_stretch", 3, 1000, 20);
  c.key = sha256(fmt::format("{} {} {} {} {} {} {}", seed, reduced_area, c.vesicles, c.points,
                             c.step, c.steps_per_frame, c.frames_per_stretch))
              .substr(0, 12);
  return c;
}

RandomFlowSettings read_random_flows(const Section& section) {
  section.allow({"shapes", "least_capillary", "most_capillary"});
  const double least = section.between("least_capillary", 1e-3, 100, 0.03);
  return {std::size_t(section.integer("shapes", 0, most_shapes, 0)), least,
          section.between("most_capillary", least, 100, std::max(least, 10.0))};
}

}  // namespace

DatagenSettings::DatagenSettings(const Section& root) : source(root) {
  root.allow({"labels", "seed", "reduced_area", "min_distance", "roughened", "couette",
              "random_flows", "flagged"});
  kind = root.choice("labels", {"paper", "fast"});
  labeller = kind == "fast" ? fast::labeller() : paper::labeller();
  seed = root.integer("seed", 0, 1'000'000'000, 1);
  reduced_area = root.between("reduced_area", 0.5, 0.99, 0.65);
  min_distance = root.between("min_distance", 1e-6, 0.1, 1e-3);
  couette = read_couette_source(root.section("couette"), seed, reduced_area);
  roughened = root.between("roughened", 0, 1, 0);
  random_flows = read_random_flows(root.section("random_flows"));
  if (couette.shapes + random_flows.shapes == 0) {
    root.refuse("", "no shapes are asked for; set couette.shapes or random_flows.shapes");
  }
  if (root.has("flagged")) {
    for (const Section& entry : root.list("flagged")) {
      entry.allow({"run"});
      flagged_runs.push_back(entry.path("run"));
    }
  }
}

}  // namespace mlarm
