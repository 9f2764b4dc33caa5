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

}  // namespace

void check_same_run(const RunReader& stored, const RunConfig& config,
                    const Simulation& simulation) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("{}: cannot resume, because {}", stored.path().string(), cause);
  };
  const RunOrigin origin = stored.origin();
  for (const std::string& key : differing_keys(origin.config, config.source.text())) {
    if (key.ends_with(".corner_radius")) continue;  // the walls themselves are compared below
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
