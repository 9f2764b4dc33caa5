#include "datagen/settings.hpp"

#include <fmt/format.h>

#include "model/block_labels.hpp"
#include "model/fast_labels.hpp"
#include "model/paper_labels.hpp"

namespace mlarm {
namespace {

constexpr std::int64_t most_shapes = 1'000'000;

CouetteSettings read_couette_source(const Section& section, std::uint64_t seed,
                                    const std::string& kinds) {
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
  c.key = sha256(fmt::format("{} {} {} {} {} {} {}", seed, kinds, c.vesicles, c.points, c.step,
                             c.steps_per_frame, c.frames_per_stretch))
              .substr(0, 12);
  return c;
}

RandomFlowSettings read_random_flows(const Section& section) {
  section.allow({"shapes", "least_capillary", "most_capillary"});
  const double least = section.between("least_capillary", 1e-3, 100, 0.03);
  return {std::size_t(section.integer("shapes", 0, most_shapes, 0)), least,
          section.between("most_capillary", least, 100, std::max(least, 10.0))};
}

SurfaceSettings read_surfaces(const Section& root) {
  root.allow({"labels", "seed", "runs", "highest_degree", "most_strain"});
  // The third run is the first to be held out. The whole data set must fit into memory.
  const SurfaceSettings surfaces{std::size_t(root.integer("runs", 3, 4000)),
                                 root.integer("highest_degree", 13, 23, 23),
                                 root.between("most_strain", 0.1, 11, 11)};
  if (surfaces.highest_degree % 2 == 0) root.refuse("highest_degree", "must be odd");
  return surfaces;
}

/// A number, or a list of the least and the most.
std::pair<double, double> read_range(const Section& root, const std::string& key, double low,
                                     double high, double otherwise) {
  if (!root.is_list(key)) {
    const double value = root.between(key, low, high, otherwise);
    return {value, value};
  }
  const std::vector<double> ends = root.numbers(key, 2);
  if (ends[0] < low || ends[0] > ends[1] || ends[1] > high) {
    root.refuse(key, fmt::format("must be [least, most], within {} to {}", low, high));
  }
  return {ends[0], ends[1]};
}

}  // namespace

Material DatagenSettings::material_at(double area_place, double contrast_place) const {
  constexpr double overshoot = 1.08;  // puts more shapes at the ends, where a fit is weakest
  const double side = std::clamp(overshoot * (2 * area_place - 1), -1.0, 1.0);
  return {1, reduced_area + side * reduced_area_spread, 1,
          least_contrast * std::pow(most_contrast / least_contrast, contrast_place)};
}

std::string DatagenSettings::kinds_key() const {
  if (!is_mixed()) return fmt::format("{}", reduced_area);
  return fmt::format("{} {} {} {}", reduced_area, reduced_area_spread, least_contrast,
                     most_contrast);
}

DatagenSettings::DatagenSettings(const Section& root) : source(root) {
  constexpr std::int64_t most_seed = 1'000'000'000;
  const std::vector<std::string> kinds{"paper", "fast", "block", "surface"};
  if (root.has("labels") && root.choice("labels", kinds) == "surface") {
    kind = "surface";
    surfaces = read_surfaces(root);
    seed = root.integer("seed", 0, most_seed, 1);
    return;
  }
  root.allow({"labels", "seed", "reduced_area", "min_distance", "roughened", "couette",
              "random_flows", "flagged", "viscosity_contrast"});
  kind = root.choice("labels", kinds);
  labeller = kind == "fast"    ? fast::labeller()
             : kind == "block" ? block::labeller()
                               : paper::labeller();
  seed = root.integer("seed", 0, most_seed, 1);
  const auto [least, most] = read_range(root, "reduced_area", 0.5, 0.99, 0.65);
  reduced_area = (least + most) / 2;
  reduced_area_spread = (most - least) / 2;
  if (kind == "paper" && most > least) root.refuse("reduced_area", "a paper model knows only one");
  if (root.has("viscosity_contrast")) {
    std::tie(least_contrast, most_contrast) = read_range(root, "viscosity_contrast", 0.1, 20, 1);
  }
  min_distance = root.between("min_distance", 1e-6, 0.1, 1e-3);
  couette = read_couette_source(root.section("couette"), seed, kinds_key());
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
