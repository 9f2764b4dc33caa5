#include "stokes/image_sum.hpp"

#include <algorithm>

#include "geometry/point_grid.hpp"
#include "support/lanes.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

using BoxLanes = ComplexLanes<double>;
constexpr std::size_t box_lanes = Lanes<double>::count;

Index terms_for(double tolerance) {
  return std::clamp<Index>(Index(2 - 3.4 * std::log10(tolerance)), 6, 44);
}

/// More boxes leave fewer images near, but their pairs cost more.
double box_side(const Lattice& lattice, Complex extent, Index points) {
  const double boxes = std::clamp(std::sqrt(double(points)) / 2.5, 3.0, 144.0);
  const double period = std::max(lattice.cell().real(), lattice.cell().imag());
  const double longest = std::max(extent.real(), extent.imag());
  const double side = std::min(
      std::max({std::sqrt(extent.real() * extent.imag() / boxes), longest / boxes, 1e-3 * period}),
      std::max(period, longest) / 3);
  return side < period ? period / std::round(period / side) : period * std::round(side / period);
}

/// Calls `value(j)` for a vector's worth of members. Lanes past the end are 0.
template <typename Value>
BoxLanes gather_lanes(std::size_t first, std::size_t size, const Value& value) {
  BoxLanes lanes{0, 0};
  for (std::size_t j = first; j < std::min(first + box_lanes, size); ++j)
    lanes.set(int(j - first), value(j));
  return lanes;
}

/// The series of φ and then of χ within a box, from the `outer` ones of all source boxes.
void gather_series(std::span<const ImageTables::Table> tables, std::span<const double> term_shares,
                   const Eigen::ArrayXXcd& outer, std::span<Complex> inner) {
  const Index terms = outer.rows();
  std::ranges::fill(inner, 0);
  vectorised([&] {
    for (Index j = 0; j < std::ssize(tables); ++j) {
      const Index needed = std::min(terms, 3 + Index(term_shares[j] * double(terms)));
      for (Index k = 0; k < needed; ++k) {
        const Complex a = outer(k, 2 * j);
        const Complex b = outer(k, 2 * j + 1);
        const Complex* plain = &tables[j](k, 0);
        const Complex* bent = &tables[j](k, 1);
        for (Index l = 0; k + l < needed; ++l) {
          inner[l] += a * plain[l];
          inner[terms + l] += b * plain[l] + a * bent[l];
        }
      }
    }
  });
  double factor = 1;
  for (Index l = 0; l < terms; ++l) {
    inner[l] *= factor;
    inner[terms + l] *= factor;
    factor /= -double(l + 1);
  }
}

void add_inner_series(std::span<const Complex> inner, const std::vector<Index>& members,
                      const std::vector<Complex>& offsets, VectorField& velocity) {
  const std::size_t terms = inner.size() / 2;
  vectorised([&] {
    for (std::size_t first = 0; first < members.size(); first += box_lanes) {
      const BoxLanes t =
          gather_lanes(first, members.size(), [&](std::size_t m) { return offsets[m]; });
      BoxLanes phi{0, 0};
      BoxLanes slope{0, 0};
      BoxLanes chi{0, 0};
      for (std::size_t l = terms; l-- > 0;) {
        slope = multiply_add(slope, t, phi);
        phi = multiply_add(phi, t, BoxLanes::all(inner[l]));
        chi = multiply_add(chi, t, BoxLanes::all(inner[terms + l]));
      }
      const BoxLanes u = phi + conj(chi - conj(t) * slope);
      for (std::size_t m = first; m < std::min(first + box_lanes, members.size()); ++m)
        velocity[members[m]] += u[int(m - first)];
    }
  });
}

}  // namespace

std::vector<ImageSum::Box> ImageSum::sorted(const Eigen::ArrayXcd& points) const {
  const Complex corner = -lattice_.cell() / 2.0;
  std::map<std::pair<Index, Index>, std::size_t> known;
  std::vector<Box> boxes;
  std::size_t last = 0;
  for (Index j = 0; j < points.size(); ++j) {
    const Complex z = (points[j] - corner) / side_;
    const std::pair place{Index(std::floor(z.real())), Index(std::floor(z.imag()))};
    const Complex middle{double(place.first) + 0.5, double(place.second) + 0.5};
    if (boxes.empty() || boxes[last].place != place)
      last = known.try_emplace(place, boxes.size()).first->second;
    if (last == boxes.size()) boxes.push_back({place, corner + side_ * middle, {}, {}});
    boxes[last].members.push_back(j);
    boxes[last].offsets.push_back(z - middle);
  }
  return boxes;
}

void ImageSum::plan(const Lattice& lattice, const Eigen::ArrayXcd& sources,
                    const Eigen::ArrayXcd& targets, double tolerance, double separation) {
  lattice_ = lattice;
  source_boxes_.clear();
  if (lattice.empty() || sources.size() == 0 || targets.size() == 0) return;
  const auto [low, high] = bounding_box(joined({sources, targets}));
  side_ = box_side(lattice, high - low, std::max(sources.size(), targets.size()));
  source_boxes_ = sorted(sources);
  target_boxes_ = sorted(targets);
  double farthest = 0;
  for (const Box& to : target_boxes_) {
    for (const Box& from : source_boxes_)
      farthest = std::max(farthest, magnitude(to.center - from.center));
  }
  images_.assign(lattice, side_, farthest, terms_for(tolerance), separation);
  choose_near_images(sources, targets);
}

/// One sum takes every image that is near to any target box, to every box that has one near. The
/// tables of those boxes must then leave out all these images.
void ImageSum::choose_near_images(const Eigen::ArrayXcd& sources, const Eigen::ArrayXcd& targets) {
  const std::vector<Complex>& translations = images_.translations();
  const std::size_t count = source_boxes_.size();
  std::vector<const ImageTables::Entry*> entries;
  std::vector<std::vector<std::size_t>> taken(count);
  term_shares_.clear();
  std::vector<char> has_near(target_boxes_.size(), 0);
  for (std::size_t pair = 0; pair < count * target_boxes_.size(); ++pair) {
    const auto [to, from] =
        std::pair(target_boxes_[pair / count].place, source_boxes_[pair % count].place);
    entries.push_back(&images_.at({to.first - from.first, to.second - from.second}));
    // A term gains a factor of 2 for the nearest boxes, and at least distance/√2 for any.
    term_shares_.push_back(1 / std::log2(std::max(2.0, entries.back()->distance / std::sqrt(2.0))));
    for (const std::size_t k : entries.back()->near) {
      has_near[pair / count] = 1;
      if (std::ranges::count(taken[pair % count], k) == 0) taken[pair % count].push_back(k);
    }
  }
  tables_.resize(entries.size());
  parallel_for(target_boxes_.size(), [&](std::size_t i) {
    for (std::size_t j = 0, pair = i * count; j < count; ++j, ++pair) {
      tables_[pair] = entries[pair]->table;
      for (const std::size_t k : taken[j]) {
        if (has_near[i] == 0 || std::ranges::count(entries[pair]->near, k) > 0) continue;
        const Complex apart = target_boxes_[i].center - source_boxes_[j].center - translations[k];
        ImageTables::add_image(apart / side_, -1, tables_[pair]);
      }
    }
  });
  // The sums are fastest for points that follow their curves.
  std::vector<std::pair<std::size_t, Index>> copies;
  for (std::size_t j = 0; j < count; ++j) {
    for (const std::size_t k : taken[j]) {
      for (const Index member : source_boxes_[j].members) copies.emplace_back(k, member);
    }
  }
  std::ranges::stable_sort(copies);
  near_sources_.clear();
  near_dipoles_.position.resize(std::ssize(copies));
  for (const auto& [k, member] : copies) {
    near_dipoles_.position[std::ssize(near_sources_)] = sources[member] + translations[k];
    near_sources_.push_back(member);
  }
  near_targets_.clear();
  for (std::size_t i = 0; i < target_boxes_.size(); ++i) {
    if (has_near[i] != 0)
      std::ranges::copy(target_boxes_[i].members, std::back_inserter(near_targets_));
  }
  std::ranges::stable_sort(near_targets_);
  near_points_ = targets(near_targets_);
}

/// A box's flow is u = φ + conj(χ − t̄φ′), at the offset t from its centre. Both functions have a
/// series outside it, whose term k is held divided by k!, and one within a target box.
void ImageSum::add_series(const Dipoles& sources, Index terms, VectorField& velocity) const {
  const std::size_t count = source_boxes_.size();
  Eigen::ArrayXXcd outer(terms, 2 * count);
  parallel_for(count, [&](std::size_t j) {
    const Box& box = source_boxes_[j];
    const std::size_t size = box.members.size();
    const Scratch<BoxLanes> sums(2 * terms);
    vectorised([&] {
      std::ranges::fill(sums, BoxLanes{0, 0});
      for (std::size_t first = 0; first < size; first += box_lanes) {
        const BoxLanes s = gather_lanes(first, size, [&](std::size_t m) { return box.offsets[m]; });
        BoxLanes a =
            gather_lanes(first, size, [&](std::size_t m) { return sources.a[box.members[m]]; });
        BoxLanes b = conj(
            gather_lanes(first, size, [&](std::size_t m) { return sources.b[box.members[m]]; }));
        for (Index k = 0; k < terms; ++k) {
          sums[k] += a;
          sums[terms + k] += b;
          b = b * s - a * conj(s);  // B̄s^k − kAs̄s^(k−1)
          a = a * s;
        }
      }
    });
    double factor = 1 / side_;
    for (Index k = 0; k < terms; ++k) {
      outer(k, Index(2 * j)) = sums[k].sum() * factor;
      outer(k, Index(2 * j + 1)) = sums[terms + k].sum() * factor;
      factor /= double(k + 1);
    }
  });
  parallel_for(target_boxes_.size(), [&](std::size_t i) {
    const Scratch<Complex> inner(2 * terms);
    gather_series(std::span(tables_).subspan(i * count, count),
                  std::span(term_shares_).subspan(i * count, count), outer, inner);
    add_inner_series(inner, target_boxes_[i].members, target_boxes_[i].offsets, velocity);
  });
}

/// On a double lattice, the kernel's sum of 1/r has the part −π·r̄/area, which no series holds.
void ImageSum::add_background(const Dipoles& sources, VectorField& velocity) const {
  const double factor = -pi / lattice_.area();
  const Complex a = factor * sources.a.sum();
  const Complex b = factor * sources.b.sum();
  const Complex constant =
      -factor * (sources.a * sources.position.conjugate() + sources.b * sources.position).sum();
  for (const Box& box : target_boxes_) {
    for (std::size_t m = 0; m < box.members.size(); ++m) {
      const Complex z = box.center + side_ * box.offsets[m];
      velocity[box.members[m]] += constant + a * std::conj(z) + b * z;
    }
  }
}

void ImageSum::add(const Dipoles& sources, const InteractionSum& sum, double tolerance,
                   VectorField& velocity) {
  if (source_boxes_.empty()) return;
  if (!near_sources_.empty()) {
    near_dipoles_.a = sources.a(near_sources_);
    near_dipoles_.b = sources.b(near_sources_);
    sum.velocity_into(near_dipoles_, near_points_, 0, near_velocity_);
    for (Index j = 0; j < near_points_.size(); ++j) velocity[near_targets_[j]] += near_velocity_[j];
  }
  add_series(sources, std::min(terms_for(tolerance), tables_[0].rows()), velocity);
  if (lattice_.is_double()) add_background(sources, velocity);
}

}  // namespace mlarm
