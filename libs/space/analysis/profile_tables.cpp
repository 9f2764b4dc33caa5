#include "space/analysis/fluid.hpp"
#include "space/problem/packing.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

/// Equal bins of the coordinate across the flow.
struct Bins {
  Bins(const SavedRun& run, const Selection& selection, Index its_count);

  double width() const { return (high - low) / double(count); }
  double edge(Index bin) const { return low + double(bin) * width(); }
  double middle(Index bin) const { return edge(bin) + width() / 2; }
  Index of(double value) const { return Index(std::floor((value - low) / width())); }
  Index wrapped(Index bin) const {
    return repeats ? (bin % count + count) % count : std::clamp<Index>(bin, 0, count - 1);
  }

  /// The volume of each. It is 0 unless the domain is periodic.
  Eigen::ArrayXd rooms() const;

  Eigen::ArrayXd volumes_of(const Series& shape) const;

  Domain domain;
  Across across;
  Index count;
  bool repeats;
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
};

Bins::Bins(const SavedRun& run, const Selection& selection, Index its_count)
    : domain(run.problem.domain),
      across(run.across(selection)),
      count(its_count),
      repeats(across.axis >= 0 && across.axis < domain.lattice().periods) {
  if (domain.is_periodic()) {
    high = domain.size[std::abs(across.axis)] / 2;
    low = across.axis == Across::radius ? 0 : -high;
    return;
  }
  if (domain.kind == Domain::wall && across.axis == 1) low = 0;
  for (const std::size_t frame : run.rows(selection).frames) {
    for (const Snapshot& each : run.snapshots(frame)) {
      const Eigen::VectorXd levels =
          Grid::fine(degree_of(each.shape)).values(each.shape).col(across.axis);
      low = std::min(low, levels.minCoeff());
      high = std::max(high, levels.maxCoeff());
    }
  }
}

Eigen::ArrayXd Bins::rooms() const {
  return Eigen::ArrayXd::NullaryExpr(count, [&](Index bin) {
    if (!domain.is_periodic()) return 0.0;
    if (across.axis == Across::radius) return 2 * pi * middle(bin) * width() * domain.size.x();
    Eigen::AlignedBox3d slab(-domain.size, domain.size);
    slab.min()[across.axis] = edge(bin);
    slab.max()[across.axis] = edge(bin + 1);
    return room_in(domain, slab);
  });
}

/// By Gauss's theorem, the volume beyond a level c is the flux of (s − c)₊ along an axis s, or of
/// (r² − c²)₊/2r along the radius.
Eigen::ArrayXd Bins::volumes_of(const Series& shape) const {
  const Index rings = std::max<Index>(64, 2 * degree_of(shape));
  const Samples samples(shape, Grid::of(degree_of(shape), rings, 2 * rings));
  const bool is_radial = across.axis == Across::radius;
  const auto power = [&](double level) { return is_radial ? level * level / 2 : level; };
  std::map<Index, Eigen::Array2d> sums;  // in each bin, of the flux with and without that power
  for (Index k = 0; k < samples.position.rows(); ++k) {
    const Vector point = samples.position.row(k);
    const double level = across.of(point);
    const double flux = samples.grid->weights()[k] *
                        across.gradient_at(point).dot(samples.area_normal.row(k)) /
                        (is_radial ? std::max(level, 1e-300) : 1);
    sums.try_emplace(of(level), 0, 0).first->second += flux * Eigen::Array2d(power(level), 1);
  }
  Eigen::ArrayXd volumes = Eigen::ArrayXd::Zero(count);
  Eigen::Array2d total = Eigen::Array2d::Zero();
  double before = 0;
  const bool holds_axis = is_radial && edge(sums.begin()->first) < samples.spacing;
  for (Index bin = sums.rbegin()->first, first = holds_axis ? 0 : sums.begin()->first; bin >= first;
       --bin) {
    if (sums.contains(bin)) total += sums[bin];
    const double beyond = bin == first ? volume_of(shape) : total[0] - power(edge(bin)) * total[1];
    volumes[wrapped(bin)] += beyond - std::exchange(before, beyond);
  }
  return volumes;
}

/// For each frame: the particles' volume in each bin, and then the share of their centres there.
Eigen::ArrayXXd crowding(const SavedRun& run, const Selection& selection, const Bins& bins) {
  const std::vector<std::size_t> members = run.members(selection);
  return measure_frames(run.rows(selection).frames, [&](std::size_t frame) {
    const std::vector<Snapshot> snapshots = run.snapshots(frame);
    Eigen::ArrayXd row = Eigen::ArrayXd::Zero(2 * bins.count);
    for (const auto& [volumes, centre] : parallel_map(members.size(), [&](std::size_t k) {
           const Series& shape = snapshots[members[k]].shape;
           return std::pair(bins.volumes_of(shape), bins.across.of(Moments(shape).centroid));
         })) {
      row.head(bins.count) += volumes;
      row[bins.count + bins.wrapped(bins.of(centre))] += 1 / double(members.size());
    }
    return row;
  });
}

std::string mean_cells(const Eigen::ArrayXd& samples) {
  const Mean mean = mlarm::mean_of(samples);
  return csv_cell(mean.value) + csv_cell(mean.standard_error) + '\n';
}

/// Points that are spread evenly over the middle of each bin.
Points probes_in(const Bins& bins, Index per_bin) {
  const Vector& size = bins.domain.size;
  const Index axis = bins.across.axis;
  Points points(bins.count * per_bin, 3);
  for (Index k = 0; k < points.rows(); ++k) {
    const double level = bins.middle(k / per_bin);
    const double first = (double(k % per_bin) + 0.5) / double(per_bin);
    const double second = std::fmod((double(k % per_bin) * 89 + 0.5) / double(per_bin), 1.0);
    if (axis == Across::radius) {
      points.row(k) << size.x() * first, level * std::cos(2 * pi * second),
          level * std::sin(2 * pi * second);
      continue;
    }
    const Index other = axis == 2 ? 1 : 2;
    const double span = bins.domain.kind == Domain::tube && axis > 0
                            ? std::sqrt(size.y() * size.y() - 4 * level * level)
                            : size[other];
    points(k, axis) = level;
    points(k, other) = span * (second - 0.5);
    points(k, 3 - axis - other) = size[3 - axis - other] * (first - 0.5);
  }
  return points;
}

}  // namespace

std::string distribution_table(const SavedRun& run, const Selection& selection) {
  const Bins bins(run, selection, selection.bins);
  const Eigen::ArrayXXd rows = crowding(run, selection, bins);
  const Eigen::ArrayXd rooms = bins.rooms();
  std::string csv = "position,centre_density,volume_fraction,standard_error\n";
  for (Index bin = 0; bin < bins.count; ++bin) {
    csv += fmt::format("{:.9g},{:.9g}", bins.middle(bin),
                       rows.col(bins.count + bin).mean() / bins.width()) +
           mean_cells(rows.col(bin) / rooms[bin]);
  }
  return csv;
}

std::string layer_table(const SavedRun& run, const Selection& selection) {
  constexpr Index count = 120;
  const Bins bins(run, selection, count);
  const bool is_open = bins.domain.kind == Domain::wall && bins.across.axis == 1;
  if (!is_open && (!bins.domain.is_channel() || bins.repeats))
    throw InputError("{}: has no walls in that direction, and so no cell-free layers",
                     run.path().string());
  const Eigen::ArrayXd rooms = is_open ? Eigen::ArrayXd::Ones(count).eval() : bins.rooms();
  Eigen::ArrayXXd fractions = crowding(run, selection, bins).leftCols(count);
  const double half = fractions.row(0).sum() / rooms.sum() / 2;
  fractions.rowwise() /= rooms.transpose();
  const auto row_from = [&](double wall, const Eigen::ArrayXXd& inward) {
    const Eigen::ArrayXd mean = inward.colwise().mean();
    Index bin = 1;
    while (bin + 1 < count && !(mean[bin] > half)) ++bin;
    // Each frame's own fraction there moves the edge, along the slope of the mean.
    const double slope = mean[bin] - mean[bin - 1];
    const double share = mean[0] > half ? 0 : (half - mean[bin - 1]) / slope;
    const Eigen::ArrayXd moved =
        (half - (1 - share) * inward.col(bin - 1) - share * inward.col(bin)) / slope;
    return fmt::format("{:.9g}", wall) +
           mean_cells(mean[0] > half ? Eigen::ArrayXd(0 * moved)
                                     : (double(bin) - 0.5 + share + moved) * bins.width());
  };
  return "wall_position,width,standard_error\n" +
         (bins.across.axis == Across::radius ? "" : row_from(bins.low, fractions)) +
         (is_open ? "" : row_from(bins.high, fractions.rowwise().reverse()));
}

std::string velocity_profile_table(const SavedRun& run, const Selection& selection) {
  constexpr Index per_bin = 144;  // with 89, two of Fibonacci's numbers, which make an even lattice
  if (!run.problem.domain.is_periodic())
    throw InputError("{}: a velocity profile needs a periodic domain", run.path().string());
  const Bins bins(run, selection, selection.bins);
  if (bins.across.axis == 0) throw InputError("across: must not be x, which is along the flow");
  const Points probes = probes_in(bins, per_bin);
  const Eigen::ArrayXXd rows =
      measure_frames(run.rows(selection).frames, [&](std::size_t frame) -> Eigen::ArrayXd {
        const Eigen::VectorXd along = Fluid(run, frame, 1e-3).velocity_at(probes).col(0);
        return along.reshaped(per_bin, bins.count).colwise().mean();
      });
  std::string csv = "position,velocity,standard_error\n";
  for (Index bin = 0; bin < bins.count; ++bin)
    csv += fmt::format("{:.9g}", bins.middle(bin)) + mean_cells(rows.col(bin));
  return csv;
}

}  // namespace mlarm::space
