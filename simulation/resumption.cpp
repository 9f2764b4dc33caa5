#include "simulation/resumption.hpp"

#include "config/config_text.hpp"
#include "geometry/curve_distance.hpp"
#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "model/model_choice.hpp"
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

/// Whether some points of one wall lie on the other. A turn about the centroid changes nothing
/// else.
bool lies_on(const Curve& a, const Curve& b, double tolerance) {
  constexpr Index samples = 61;
  const double reach =
      tolerance * perimeter(a) + magnitude(b[1] - b[0]) / 8;  // b's chords cut its bends
  for (Index j = 0; j < samples; ++j) {
    if (std::abs(signed_distance(b, a[j * a.size() / samples]).value) > reach) return false;
  }
  return true;
}

bool same_walls(const std::vector<Curve>& stored, const std::vector<Curve>& wanted,
                double tolerance = file_tolerance) {
  return std::ranges::equal(stored, wanted, [&](const Curve& a, const Curve& b) {
    const double length = perimeter(a);
    return std::abs(perimeter(b) - length) + magnitude(centroid(b) - centroid(a)) +
                   std::abs(area(b) - area(a)) / length <
               tolerance * length &&
           lies_on(a, b, tolerance);
  });
}

/// Whether the vesicles that were given as outlines began where they lie now.
bool has_outlines_of(const RunReader& stored, const Vesicles& vesicles, double tolerance) {
  constexpr double coarse_error = 1e-3;  // perimeters; a first frame has only so many points
  if (vesicles.originals.empty() || stored.times()[0] != 0) return true;
  const std::vector<Curve> first = stored.shapes(0);
  auto original = vesicles.originals.begin();
  for (std::size_t i = 0; i < first.size() && original != vesicles.originals.end(); ++i) {
    if (original->coarse[0] != vesicles.shapes[i][0]) continue;
    const double apart = std::min(curve_distance(first[i], original->coarse),
                                  curve_distance(first[i], original->fine));
    if (apart > std::max(coarse_error, tolerance) * vesicles.materials[i].perimeter) return false;
    ++original;
  }
  return true;
}

bool same_materials(const std::vector<Material>& stored, const std::vector<Material>& wanted) {
  return std::ranges::equal(stored, wanted, [](const Material& a, const Material& b) {
    return std::abs(b.perimeter / a.perimeter - 1) < file_tolerance &&
           std::abs(b.reduced_area - a.reduced_area) < file_tolerance;
  });
}

bool are_close(const Eigen::ArrayXcd& a, const Eigen::ArrayXcd& b) {
  constexpr double rounding = 1e-9;
  return a.size() == b.size() && (a - b).matrix().norm() <= rounding * a.matrix().norm();
}

/// What a program gave as arrays is not in the stored config, so the arrays themselves must agree.
bool has_arrays_of(const RunReader& stored, const Problem& problem, const Simulation& simulation) {
  const Suspension& suspension = simulation.suspension();
  const auto is_same_curve = [](const Curve& kept, const Curve& given) {
    return are_close(kept, kept.size() == given.size() ? given : resample(given, kept.size()));
  };
  std::vector<Curve> start =
      simulation.controlled() != nullptr ? simulation.start().shapes : problem.vesicles.shapes;
  start.resize(problem.vesicles.shapes.size());
  const auto is_like = [](const Material& a, const Material& b) {
    return a.bending_rigidity == b.bending_rigidity &&
           a.viscosity_contrast == b.viscosity_contrast && a.excess_density == b.excess_density;
  };
  const bool has_start = stored.times()[0] == 0;
  return std::ranges::equal(stored.materials(), problem.vesicles.materials, is_like) &&
         (!has_start || std::ranges::equal(stored.shapes(0), start, is_same_curve)) &&
         are_close(joined(stored.wall_velocities()), suspension.domain().velocity());
}

bool has_additions_of(const RunReader& stored, const Problem& problem, double tolerance) {
  const bool has_start = stored.times()[0] == 0;
  const auto is_same = [&](const Particle& a, const Particle& b) {
    const double reach = 10 * tolerance * b.material.perimeter;
    return a.kind == b.kind && a.values == b.values &&
           a.material.excess_density == b.material.excess_density &&
           std::abs(a.material.area() / b.material.area() - 1) < file_tolerance &&
           (!has_start || magnitude(a.shape[0] - b.shape[0]) < reach);
  };
  return std::ranges::equal(stored.particles(), problem.particles, is_same) &&
         stored.tracers(0).size() == problem.tracers.size();
}

/// The first key that differs, among those that a resumed run may not change.
std::optional<std::string> changed_key(const std::string& stored, const std::string& wanted) {
  for (const std::string& key : differing_keys(stored, wanted)) {
    // What these two shape, the walls and the vesicles, is compared instead.
    if (key.ends_with(".corner_radius") || key.ends_with(".smoothing")) continue;
    if (key == "flow.row_offset") continue;  // the periodicity is compared
    // A program that writes its own run file may have stored a config without the default order.
    if (key == "time.order" && !Section::parse(stored, "").section("time").has("order")) continue;
    if (key != "time.end" && key != "time.save_every") return key;
  }
  return {};
}

bool has_walls_of(const RunReader& stored, const RunConfig& config,
                  double tolerance = file_tolerance) {
  const std::vector<Curve> walls = stored.wall_curves();
  if (walls.size() != config.flow.walls.size()) return false;
  std::vector<Curve> wanted;
  for (const WallShape& wall : config.flow.walls)
    wanted.push_back(resample_open(wall.curve, wall.advance, walls[wanted.size()].size()));
  return same_walls(walls, wanted, tolerance);
}

bool has_curves_of(const RunReader& stored, const RunConfig& config) {
  return same_materials(stored.materials(), config.vesicles.materials) &&
         has_walls_of(stored, config);
}

/// The config read again, with these changes.
RunConfig changed(const RunConfig& config, const std::vector<std::string>& settings,
                  const std::vector<Curve>& walls = {}) {
  RunConfig other(Section::parse(config.source.text(), config.source.file(), settings), walls);
  other.reseeded_fills = config.reseeded_fills;
  other.end = config.end;  // a program may have set these two
  other.save_every = config.save_every;
  return other;
}

Section stored_time(const RunReader& stored) {
  return Section::parse(stored.origin().config, stored.path()).section("time");
}

/// The config with its outlines as they are, if the stored run began with those.
std::optional<RunConfig> without_smoothing(const Path& stored, const RunConfig& config) {
  if (config.vesicles.shapes.empty()) return {};
  std::vector<Section> entries = config.source.list("vesicles");
  if (const Section flow = config.source.section("flow"); flow.has("walls"))
    std::ranges::copy(flow.list("walls"), std::back_inserter(entries));
  std::vector<std::string> settings;
  for (const Section& entry : entries) {
    if ((entry.has("file") || entry.has("polygon")) && !entry.has("smoothing"))
      settings.push_back(entry.name() + ".smoothing=0");
  }
  if (settings.empty()) return {};
  const RunReader run(stored);
  if (has_curves_of(run, config)) return {};
  try {
    RunConfig plain = changed(config, settings);
    if (!has_curves_of(run, plain)) return {};
    notice("{} was begun with outlines that were not smoothed, and goes on with those",
           stored.string());
    return plain;
  } catch (const InputError&) {
    return {};  // no run can have begun with these
  }
}

/// The config with the choices that an early release made for a stored run, if they differ from
/// today's: one seed for all fills, no offset of the rows, and its own curves for drawn walls.
std::optional<RunConfig> as_read_before(const RunReader& stored, const RunConfig& config) {
  constexpr double redrawn = 0.02;  // another rounding of corners or of facets stays within this
  if (!stored.is_from_early_release()) return {};
  std::vector<std::string> settings;
  for (const std::string& fill : config.reseeded_fills) settings.push_back(fill + ".seed=1");
  if (config.source.section("flow").has("row_offset")) settings.emplace_back("flow.row_offset=0");
  const bool takes_walls = !has_walls_of(stored, config) && has_walls_of(stored, config, redrawn);
  if (settings.empty() && !takes_walls) return {};
  notice("{} was begun by an earlier release, and goes on with the {} that it chose",
         stored.path().string(), takes_walls ? "walls" : "start");
  return changed(config, settings, takes_walls ? stored.wall_curves() : std::vector<Curve>());
}

}  // namespace

std::optional<RunConfig> as_begun(const Path& stored, const RunConfig& config) {
  if (!std::filesystem::exists(stored)) return {};
  std::optional<RunConfig> begun = without_smoothing(stored, config);
  if (auto earlier = as_read_before(RunReader(stored), begun ? *begun : config))
    begun.emplace(*earlier);
  const RunSettings settings = config.settings();
  const Section time = stored_time(RunReader(stored));
  if (time.has("tolerance") || settings.tolerance ||
      scheme_for(settings, config.problem()) != Scheme::error_control) {
    return begun;
  }
  if (!begun) begun.emplace(config);
  begun->given_order = 2;  // the default of the schemes without error control, which it selects
  notice("{} was begun without error control, and goes on with the scheme that it began with",
         stored.string());
  return begun;
}

void check_same_problem(const RunReader& stored, const Problem& problem,
                        const RunSettings& settings, const Simulation& simulation,
                        const RunConfig* read) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("{}: cannot resume, because {}", stored.path().string(), cause);
  };
  const RunOrigin origin = stored.origin();
  RunSettings resolved = settings;
  if (!resolved.tolerance) resolved.order = simulation.order();
  std::optional<std::string> key = changed_key(origin.config, config_text(problem, resolved, read));
  if (key && !origin.shows_edits && read != nullptr) {
    const std::string order = fmt::format("time.order={}", simulation.order());
    const std::string points = fmt::format("vesicle.points={}", read->points());
    key =
        changed_key(origin.config, Section::parse(read->source.text(), "", {order, points}).text());
  }
  if (key) throw refuse(*key + " differs from the stored config");
  const Suspension& suspension = simulation.suspension();
  const auto has_same_signal = [](const Drive& a, const Drive& b) { return a.signal == b.signal; };
  if (stored.periodicity() != suspension.periodicity ||
      !std::ranges::equal(stored.drives(), suspension.drives, has_same_signal))
    throw refuse("its flow was driven in another way");
  if (!same_walls(stored.wall_curves(), suspension.domain().curves())) {
    throw refuse("flow.walls gives other walls now; has a file changed?");
  }
  if (!same_materials(stored.materials(), problem.vesicles.materials) ||
      (!resolved.tolerance && stored.shapes(0)[0].size() != problem.vesicles.shapes[0].size()) ||
      !has_outlines_of(stored, problem.vesicles, resolved.tolerance.value_or(0))) {
    throw refuse("it holds other vesicles than the config gives now; has a file changed?");
  }
  if (!has_additions_of(stored, problem, resolved.tolerance.value_or(0)))
    throw refuse(
        "it holds other particles or tracers than the config gives now; has a file changed?");
  if (origin.config.find(std::string(from_program) + ": true") != std::string::npos &&
      !has_arrays_of(stored, problem, simulation)) {
    throw refuse("it began with other vesicles, or with walls that move otherwise");
  }
  if (origin.model_checksum == simulation.model_checksum()) return;
  // Either way the blocks keep the tolerance. A release took exact ones for some crowds.
  if (resolved.tolerance && origin.model_checksum.empty()) return;
  if (!has_replaced(settings.model, origin.model_checksum)) throw refuse("the model has changed");
  notice("{} was begun with an earlier release's '{}' model, and goes on with this one's",
         stored.path().string(), settings.model);
}

}  // namespace mlarm
