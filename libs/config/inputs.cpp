#include "config/inputs.hpp"

#include <set>

#include "config/file_entry.hpp"
#include "import/curve_file.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/run_file.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

void add_entries(const Section& parent, const std::string& key, std::vector<Section>& entries) {
  if (parent.is_mapping(key)) entries.push_back(parent.section(key));
  if (parent.is_list(key) && !parent.is_empty_list(key))
    std::ranges::copy(parent.list(key), std::back_inserter(entries));
}

std::vector<Section> particle_entries(const Section& root) {
  std::vector<Section> entries;
  add_entries(root, "vesicles", entries);
  for (const ParticleKind* kind : particle_kinds()) add_entries(root, kind->group, entries);
  if (root.is_mapping("tracers")) entries.push_back(root.section("tracers"));
  return entries;
}

/// Of the first run file that particles are taken from, or 0.
double stored_row_offset(const Section& root) {
  for (const Section& entry : particle_entries(root)) {
    if (!entry.has("file") || !is_run_file(entry.path("file"))) continue;
    const RunReader run(entry.path("file"));
    Suspension sliding;
    sliding.periodicity = run.periodicity();
    sliding.drives = run.drives();
    const Lattice lattice = sliding.lattice_at(run.times()[frame_of_entry(entry, run)]);
    constexpr double rounding = 1e-12;
    return std::abs(lattice.across.real()) > rounding * lattice.along.real() ? lattice.across.real()
                                                                             : 0;
  }
  return 0;
}

}  // namespace

std::vector<Section> file_entries(const Section& root) {
  std::vector<Section> entries = particle_entries(root);
  const Section flow = root.section("flow");
  for (const char* key : {"walls", "pillars"}) add_entries(flow, key, entries);
  for (const char* key : {"lower", "upper"}) {
    if (flow.is_mapping(key)) entries.push_back(flow.section(key));
  }
  std::erase_if(entries, [](const Section& entry) { return !entry.has("file"); });
  return entries;
}

std::vector<std::string> choose_seeds(const Section& root) {
  std::vector<Section> unseeded;
  std::set<double> taken;
  for (const Section& entry : particle_entries(root)) {
    if (!entry.is_mapping("fill")) continue;
    const Section fill = entry.section("fill");
    if (fill.has("seed")) {
      taken.insert(fill.number("seed"));
    } else {
      unseeded.push_back(fill);
    }
  }
  std::vector<std::string> changed;
  double seed = 1;
  for (const Section& fill : unseeded) {
    while (taken.contains(seed)) ++seed;
    taken.insert(fill.number("seed", seed));
    if (seed > 1) changed.push_back(fill.name());
  }
  return changed;
}

void take_over_row_offset(const Section& root) {
  const Section flow = root.section("flow");
  if (flow.has("row_offset") || !flow.has("cell") || !flow.is_list("cell")) return;
  const double offset = stored_row_offset(root);
  if (offset == 0) return;
  const bool has_pillars = flow.has("pillars") && !flow.is_empty_list("pillars");
  if (has_pillars || flow.number("shift", 0) != 0) {
    return notice(
        "the particles' rows had slid by {:.4g}. With pillars or a shift, that offset is lost",
        offset);
  }
  notice(
      "the rows of cells keep the offset of {:.4g} that they had in the particles' run; "
      "flow.row_offset sets another",
      flow.number("row_offset", offset));
}

}  // namespace mlarm
