#include "space/config/shape_config.hpp"

#include "space/meshes/mesh.hpp"
#include "space/runfile/run_reader.hpp"
#include "space/surface/shapes.hpp"
#include "storage/frame_choice.hpp"
#include "support/notice.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

constexpr double most_aspect = 12;  // beyond it the polar rules have too few points
constexpr double least_size = 1e-12;
constexpr double most_size = 1e12;

/// Whether a surface turns inside out somewhere, or passes through itself.
bool is_tangled(const Series& shape) {
  const Series unit =
      centred(with_degree(shape, std::max<Index>(degree_of(shape), 15))) / Moments(shape).radius();
  const LayerRows rows = LayerRows::on_surface(unit, 79, SecondKernel::none, Precision::float32);
  return !((rows.solid_angles().array() - 0.5).abs().maxCoeff() < 0.2);
}

Series read_mesh_shape(const Section& entry) {
  constexpr double most_deviation = 0.15;  // radii; the corners of a cube are within a third of it
  const Path path = entry.path("file");
  const double scale = entry.between("scale", least_size, most_size, 1);
  MeshFit fit;
  try {
    fit = fit_series(closed_surface(read_mesh(path)));
    if (!(fit.deviation < most_deviation * Moments(fit.shape).radius()))
      throw InputError("has spikes or folds that are too fine for a smooth surface to follow");
    if (is_tangled(fit.shape)) throw InputError("crosses itself, or nearly touches itself");
  } catch (const InputError& error) {
    const std::string cause = error.what();
    entry.refuse("file", cause.starts_with(path.string()) ? cause : path.string() + ": " + cause);
  }
  notice(
      "{} is taken as a smooth surface of degree {}, which is within {:.2g} % of its radius of the "
      "mesh",
      path.string(), degree_of(fit.shape), 100 * fit.deviation / Moments(fit.shape).radius());
  return scale * fit.shape;
}

/// The shape that a section names, before it is given a `radius`. A spheroid has the radius 1.
Series read_form(const Section& section, const std::optional<std::string>& usual) {
  std::vector<std::string> given;
  for (const char* key : {"file", "semi_axes", "shape", "reduced_volume"}) {
    if (section.has(key)) given.emplace_back(key);
  }
  if (given.size() > 1 && given[0] != "shape")
    section.refuse(given[1], "cannot be given beside " + given[0]);
  if (section.has("file")) return read_mesh_shape(section);
  if (section.has("scale")) section.refuse("scale", "is for a file; give other shapes a radius");
  if (section.has("semi_axes")) {
    const Vector axes = read_vector(section, "semi_axes");
    if (axes.minCoeff() < least_size || axes.maxCoeff() > most_size)
      section.refuse("semi_axes", "must be positive, from 1e-12 to 1e12");
    if (section.has("radius")) section.refuse("radius", "cannot be given beside semi_axes");
    return ellipsoid(axes);
  }
  if (section.has("reduced_volume")) {
    const bool is_oblate = section.choice("shape", {"prolate", "oblate"},
                                          usual == "oblate" ? "oblate" : "prolate") == "oblate";
    return spheroid(section.between("reduced_volume", 0.5, 1), is_oblate);
  }
  if (section.has("shape") || usual == "biconcave") {
    if (section.choice("shape", {"biconcave", "sphere"}, "biconcave") == "biconcave")
      return biconcave();
  }
  return ellipsoid(Vector::Ones());
}

bool has_own_size(const Section& section) {
  return section.has("file") || section.has("semi_axes") ||
         (section.has("shape") && lower_case(section.word("shape")) == "biconcave");
}

/// Resized about its centroid, if the section has a `radius`.
Series sized(const Section& section, Series shape) {
  const Moments moments(shape);
  if (moments.semi_axes[0] > most_aspect * moments.semi_axes[2])
    section.refuse("", fmt::format("is more than {} times as long as it is thick", most_aspect));
  if (!section.has("radius")) return shape;
  add_constant(shape, -moments.centroid);
  shape *= section.between("radius", least_size, most_size) / moments.radius();
  add_constant(shape, moments.centroid);
  return shape;
}

/// A rest shape without a size of its own gets the area of the start.
Series read_rest(const Section& entry, const Series& start) {
  if (!entry.has("rest_shape")) return start;
  if (!entry.is_mapping("rest_shape"))
    entry.refuse("rest_shape", "must be a shape, such as {radius: 3} or {reduced_volume: 0.95}");
  const Section section = entry.section("rest_shape");
  if (section.has("file") || entry.has("file"))
    entry.refuse("rest_shape",
                 "does not go with a mesh, since no point of the one shape would be matched to a "
                 "point of the other");
  allow_keys(section, {"radius", "semi_axes", "shape", "reduced_volume"});
  Series rest = sized(section, read_form(section, "oblate"));
  if (!section.has("radius") && !has_own_size(section))
    rest *= std::sqrt(Moments(start).area / Moments(rest).area);
  return rest;
}

std::vector<Particle> read_stored(const Section& entry, Kind kind) {
  for (const std::string& key : shape_keys(kind)) {
    if (key != "file" && key != "frame" && entry.has(key))
      entry.refuse(key, "cannot be given beside a run file");
  }
  const RunReader run(entry.path("file"));
  const std::vector<Snapshot> snapshots = run.snapshots(
      frame_at(entry.whole_number("frame", -1), run.times().size(), run.path().string()));
  std::vector<Particle> particles;
  for (std::size_t i = 0; i < snapshots.size(); ++i) {
    if (run.particles()[i].kind == kind)
      particles.push_back({kind,
                           {},
                           snapshots[i].surface(),
                           run.particles()[i].rest,
                           {},
                           run.particles()[i].population});
  }
  if (particles.empty())
    entry.refuse("file", fmt::format("{} has no {}", run.path().string(), group_of(kind)));
  return particles;
}

}  // namespace

std::vector<std::string> shape_keys(Kind kind) {
  std::vector<std::string> keys{"center",         "axis", "radius", "semi_axes", "shape",
                                "reduced_volume", "file", "scale",  "frame"};
  if (is_elastic(kind)) keys.emplace_back("rest_shape");
  return keys;
}

std::vector<Particle> read_shapes(const Section& entry, Kind kind) {
  if (entry.has("file") && lower_case(entry.path("file").extension().string()) == ".h5")
    return read_stored(entry, kind);
  if (entry.has("frame")) entry.refuse("frame", "is for a run file");
  Series shape = read_form(
      entry, kind == Kind::red_cell ? std::optional<std::string>("biconcave") : std::nullopt);
  if (!has_own_size(entry) && !entry.has("radius"))
    entry.refuse("radius", "is required, unless there is semi_axes, file or 'shape: biconcave'");
  shape = sized(entry, std::move(shape));
  const Moments moments(shape);
  // A mesh keeps its place, unless it is given another.
  const Vector center =
      read_vector(entry, "center", entry.has("file") ? moments.centroid : Vector::Zero());
  if (center.norm() > 1e6 * moments.radius())
    entry.refuse("center", "is more than a million radii from the origin");
  add_constant(shape, -moments.centroid);
  return {{kind,
           {},
           placed(shape, read_direction(entry, "axis", Vector::UnitZ()), center),
           is_elastic(kind) ? read_rest(entry, shape) : Series()}};
}

}  // namespace mlarm::space
