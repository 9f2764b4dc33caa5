#include "inference/resumption.hpp"

#include "geometry/measures.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

/// Curves from a file that has not changed are this close, whichever release has read it.
constexpr double file_tolerance = 1e-4;

/// A shipped model lists the checksums of those that it replaced.
bool has_replaced(const std::string& model, const std::string& checksum) {
  const Path list = data_folder() / "models" / model / "replaces.txt";
  return model == "fast" && !checksum.empty() && std::filesystem::exists(list) &&
         read_text(list).find(checksum) != std::string::npos;
}

bool same_walls(const std::vector<Curve>& stored, const std::vector<Curve>& wanted) {
  return std::ranges::equal(stored, wanted, [](const Curve& a, const Curve& b) {
    const double length = perimeter(a);
    return std::abs(perimeter(b) - length) + magnitude(centroid(b) - centroid(a)) +
               std::abs(area(b) - area(a)) / length <
           file_tolerance * length;
  });
}

bool same_materials(const std::vector<Material>& stored, const std::vector<Material>& wanted) {
  return std::ranges::equal(stored, wanted, [](const Material& a, const Material& b) {
    return std::abs(b.perimeter / a.perimeter - 1) < file_tolerance &&
           std::abs(b.reduced_area - a.reduced_area) < file_tolerance;
  });
}

bool has_curves_of(const RunReader& stored, const RunConfig& config) {
  if (!same_materials(stored.materials(), config.vesicles.materials)) return false;
  const std::vector<Curve> walls = stored.wall_curves();
  std::vector<Curve> wanted;
  for (std::size_t k = 0; k < std::min(walls.size(), config.flow.walls.size()); ++k)
    wanted.push_back(resample(config.flow.walls[k].curve, walls[k].size()));
  return same_walls(walls, wanted);
}

}  // namespace

std::optional<RunConfig> without_smoothing(const Path& stored, const RunConfig& config) {
  if (!std::filesystem::exists(stored)) return {};
  std::vector<Section> entries = config.source.list("vesicles");
  if (const Section flow = config.source.section("flow"); flow.has("walls"))
    std::ranges::copy(flow.list("walls"), std::back_inserter(entries));
  std::vector<std::string> settings;
  for (const Section& entry : entries) {
    if (entry.has("file") && !entry.has("smoothing"))
      settings.push_back(entry.name() + ".smoothing=0");
  }
  if (settings.empty()) return {};
  const RunReader run(stored);
  if (has_curves_of(run, config)) return {};
  try {
    RunConfig plain(Section::parse(config.source.text(), config.source.file(), settings));
    if (!has_curves_of(run, plain)) return {};
    notice("{} was begun with outlines that were not smoothed, and goes on with those",
           stored.string());
    return plain;
  } catch (const InputError&) {
    return {};  // no run can have begun with these
  }
}

void check_same_run(const RunReader& stored, const RunConfig& config,
                    const Simulation& simulation) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("{}: cannot resume, because {}", stored.path().string(), cause);
  };
  const RunOrigin origin = stored.origin();
  for (const std::string& key : differing_keys(origin.config, config.source.text())) {
    // What these keys shape, the walls and the vesicles, is compared below.
    if (key.ends_with(".corner_radius") || key.ends_with(".smoothing")) continue;
    if (key != "time.end" && key != "time.save_every")
      throw refuse(key + " differs from the stored config");
  }
  if (!same_walls(stored.wall_curves(), simulation.suspension().walls.curves())) {
    throw refuse("flow.walls gives other walls now; has a file changed?");
  }
  if (!same_materials(stored.materials(), simulation.suspension().materials) ||
      stored.shapes(0)[0].size() != config.points()) {
    throw refuse("it holds other vesicles than the config gives now; has a file changed?");
  }
  if (origin.model_checksum == simulation.model_checksum()) return;
  if (!has_replaced(config.model, origin.model_checksum)) throw refuse("the model has changed");
  notice("{} was begun with an earlier release's '{}' model, and goes on with this one's",
         stored.path().string(), config.model);
}

}  // namespace mlarm
