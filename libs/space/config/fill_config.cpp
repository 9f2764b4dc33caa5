#include "space/config/fill_config.hpp"

#include "space/config/particle_config.hpp"
#include "support/notice.hpp"

namespace mlarm::space {
namespace {

constexpr std::int64_t most_particles = 1'000'000;

std::optional<Eigen::AlignedBox3d> read_box(const Section& fill, const Domain& domain) {
  if (!fill.has("box") && domain.is_periodic()) return {};
  if (!fill.has("box"))
    fill.refuse("box", "is required unless the domain is periodic, as in [x0, y0, z0, x1, y1, z1]");
  const std::vector<double> corners = fill.numbers("box", 6);
  const Eigen::AlignedBox3d box(Vector::Map(corners.data()), Vector::Map(&corners[3]));
  if (!(box.sizes().minCoeff() > 0 && box.sizes().maxCoeff() < 1e12))
    fill.refuse("box", "must be the least x, y and z, and then the greatest");
  if (!(room_in(domain, box) > 0)) fill.refuse("box", "holds no fluid");
  return box;
}

/// A population has what its entry gives, but for keys that its own would clash with.
void inherit_keys(const Section& population, const Section& entry, Kind kind) {
  const std::vector<std::pair<std::vector<std::string>, std::vector<std::string>>> clashes{
      {{"viscosity_contrast", "inner_viscosity"}, {"viscosity_contrast", "inner_viscosity"}},
      {{"semi_axes", "file"}, {"semi_axes", "file", "scale", "shape", "reduced_volume", "radius"}},
      {{"shape", "reduced_volume"}, {"semi_axes", "file", "scale", "shape", "reduced_volume"}},
      {{"law"}, {"dilation_ratio"}}};
  std::vector<std::string> keys = particle_keys(kind);
  for (const auto& [own, dropped] : clashes) {
    if (std::ranges::none_of(own, [&](const std::string& key) { return population.has(key); }))
      continue;
    for (const std::string& key : dropped) std::erase(keys, key);
  }
  for (const std::string& key : keys) population.inherit(entry, key);
}

Batch read_population(const Section& section, Kind kind, double viscosity, Placement placement) {
  for (const char* key : {"center", "frame"}) {
    if (section.has(key)) section.refuse(key, "cannot be given for a fill");
  }
  if (section.has("file") && section.path("file").extension() == ".h5")
    section.refuse("file", "must be a mesh in a fill, and not a run file");
  placement.keeps_axis = section.has("axis");
  return {read_particles(section, kind, viscosity)[0], 0, std::move(placement)};
}

}  // namespace

std::vector<Batch> read_fill(const Section& entry, Kind kind, const Problem& problem,
                             std::int64_t usual_seed) {
  const Section fill = entry.section("fill");
  allow_keys(fill, {"count", "volume_fraction", "seed", "box", "populations"});
  const Placement placement{
      Placement::filled, std::uint64_t(fill.integer("seed", 0, std::int64_t(1) << 53, usual_seed)),
      false, read_box(fill, problem.domain)};
  std::vector<Batch> batches;
  std::vector<double> shares;
  for (const Section& each :
       fill.has("populations") ? fill.list("populations") : std::vector{entry}) {
    if (fill.has("populations")) {
      std::vector<std::string> keys = particle_keys(kind);
      keys.emplace_back("share");
      allow_keys(each, keys);
      inherit_keys(each, entry, kind);
    }
    shares.push_back(fill.has("populations") ? each.between("share", 0, 1) : 1);
    batches.push_back(read_population(each, kind, problem.viscosity, placement));
  }
  const double total = Eigen::VectorXd::Map(shares.data(), std::ssize(shares)).sum();
  if (std::abs(total - 1) > 0.011)
    fill.refuse("populations",
                fmt::format("their shares add up to {:g}, but must add up to 1", total));
  const double room = room_in(problem.domain, placement.box);
  double mean = 0;  // of the room, that a particle takes
  for (std::size_t k = 0; k < batches.size(); ++k)
    mean += shares[k] / total * volume_of(batches[k].particle.shape) / room;
  if (fill.has("count") == fill.has("volume_fraction"))
    fill.refuse("", "needs either a count or a volume_fraction");
  const double count = fill.has("count") ? double(fill.integer("count", 1, most_particles))
                                         : std::round(fill.between("volume_fraction", 0, 1) / mean);
  if (count < 1 || count > most_particles) {
    fill.refuse("volume_fraction",
                fmt::format("gives {:g} particles, but a fill must have from 1 to {}", count,
                            most_particles));
  }
  double share = 0;
  double reached = 0;
  for (std::size_t k = 0, given = 0; k < batches.size(); given += batches[k++].count) {
    share += shares[k] / total;
    batches[k].count = std::size_t(std::lround(share * count)) - given;
    reached += double(batches[k].count) * volume_of(batches[k].particle.shape) / room;
    if (batches[k].count == 0 && shares[k] > 0)
      notice("{}: population {} has too small a share to get a particle", fill.name(), k + 1);
  }
  if (reached > 0.9)
    fill.refuse("", fmt::format("would take a volume fraction of {:.3g}, which no particles reach",
                                reached));
  if (fill.has("volume_fraction") &&
      std::abs(reached / fill.number("volume_fraction") - 1) > 0.02) {
    notice(
        "the fill's {} {} reach a volume_fraction of {:.3g}, not {:g}, since their number is whole",
        count, group_of(kind), reached, fill.number("volume_fraction"));
  }
  return batches;
}

}  // namespace mlarm::space
