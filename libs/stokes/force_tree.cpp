#include "stokes/force_tree.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "stokes/periodic_kernel.hpp"
#include "stokes/point_forces.hpp"
#include "support/memo.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// Targets within so many lengths of a piece's middle get its exact flow. Beyond that, each node of
/// Gauss's rule gains 1.5 digits.
constexpr double close_lengths = 1.5;
constexpr double digits_per_node = 1.5;

/// On the interval from 0 to 1, by the method of Golub and Welsch.
struct GaussRule {
  explicit GaussRule(Index size) {
    const ScalarField k = ScalarField::LinSpaced(size - 1, 1, double(size - 1));
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(Eigen::VectorXd::Zero(size), k / (4 * k * k - 1).sqrt());
    nodes = (solver.eigenvalues().array() + 1) / 2;
    weights = solver.eigenvectors().row(0).array().square();
  }

  ScalarField nodes;
  ScalarField weights;
};

}  // namespace

void ForceTree::set_targets(const Lattice& lattice, const Eigen::ArrayXcd& targets,
                            double tolerance) {
  lattice_ = lattice;
  targets_ = &targets;
  tolerance_ = tolerance;
  places_.resize(0);
}

Index ForceTree::join(std::span<Index> members) {
  if (members.size() == 1) return members[0];
  const auto [low, high] = bounding_box(Eigen::ArrayXcd(places_(members)));
  const Complex axis = (high - low).real() > (high - low).imag() ? 1 : imaginary_unit;
  const std::size_t half = members.size() / 2;
  std::ranges::nth_element(members, members.begin() + std::ptrdiff_t(half), {},
                           [&](Index k) { return std::pair(dot(places_[k], axis), k); });
  Link link{join(members.first(half)), join(members.subspan(half)), Index(members.size() - half)};
  const Complex middle = (low + high) / 2.0;
  if (magnitude(places_[link.child] - middle) < magnitude(places_[link.parent] - middle))
    std::swap(link.child, link.parent);
  return links_.emplace_back(link).parent;
}

double ForceTree::cut_into_pieces() {
  const auto span_of_link = [&](const Link& link) {
    return places_[link.child] - places_[link.parent];
  };
  double longest = 0;
  for (const Link& link : links_) longest += magnitude(span_of_link(link));
  longest /= 3 * double(links_.size());  // shorter ones have fewer close targets, but more nodes
  pieces_.clear();
  Index nodes = 0;
  for (std::size_t k = 0; k < links_.size(); ++k) {
    const Complex span = span_of_link(links_[k]);
    const double count = std::ceil(magnitude(span) / longest);
    const auto size =
        Index(2 + std::log10(double(links_[k].forces) / tolerance_) / digits_per_node);
    // The line may take any way. Off the straight one, no target of a regular grid hits a joint.
    const auto joint = [&](double j) {
      const Complex aside = j > 0 && j < count ? Complex{0.0314, 0.0577} : 0;
      return places_[links_[k].parent] + span * ((j + aside) / count);
    };
    for (Index j = 0; j < Index(count); ++j, nodes += size)
      pieces_.push_back({k, joint(double(j)), joint(double(j + 1)), nodes, size});
  }
  for (VectorField* part : {&elements_, &dipoles_.position, &dipoles_.a, &dipoles_.b})
    part->resize(nodes);
  for (const Piece& piece : pieces_) {
    const GaussRule& rule = table_for_size<GaussRule>(piece.nodes);
    const auto own = Eigen::seqN(piece.first_node, piece.nodes);
    dipoles_.position(own) = piece.from + (piece.to - piece.from) * rule.nodes;
    elements_(own) = (piece.to - piece.from) * rule.weights;
  }
  return longest;
}

void ForceTree::plan() {
  std::vector<Index> all(places_.size());
  std::iota(all.begin(), all.end(), 0);
  links_.clear();
  root_ = join(all);
  const double reach = close_lengths * cut_into_pieces();
  const auto [low, high] = bounding_box(places_);
  const Complex margin{2 * reach, 2 * reach};
  index_.points = *targets_;
  index_.index(lattice_, low - margin, high + margin, targets_->size(), reach);
  parallel_for(pieces_.size(), [&](std::size_t k) {
    Piece& piece = pieces_[k];
    const Complex middle = (piece.from + piece.to) / 2.0;
    const double radius = close_lengths * magnitude(piece.to - piece.from);
    const Complex corner{radius, radius};
    index_.grid.visit_box(middle - corner, middle + corner, [&](Index j, Complex z) {
      if (magnitude(z - middle) < radius) piece.close.push_back(j);
    });
  });
  // The flows of the strongest links may cancel to that of a single force, as under gravity.
  // A node may lie beside a target, and its term must then be taken out again in double precision.
  const double wanted = std::clamp(2 * tolerance_ / double(places_.size()), 1e-10, 1e-6);
  if (wanted != sum_tolerance_) sum_.emplace(sum_tolerance_ = wanted);
  images_.plan(lattice_, dipoles_.position, *targets_, sum_tolerance_, 3);
}

void ForceTree::correct(Piece& piece, Complex force) const {
  const Eigen::ArrayXcd close = index_.indexed(piece.close);
  piece.correction.setZero(close.size());
  add_free_forces(std::array{NetForce{piece.to, force}, NetForce{piece.from, -force}},
                  Precision::float64, span_of(close), piece.correction.data());
  subtract_dipoles(dipoles_, piece.first_node, piece.nodes, span_of(close), Precision::float64,
                   piece.correction.data());
}

bool ForceTree::take_places(std::span<const NetForce> forces) {
  const Eigen::ArrayXcd places = VectorField::NullaryExpr(
      std::ssize(forces), [&](Index k) { return lattice_.wrapped(forces[k].place); });
  const bool are_new = places.size() != places_.size() || (places != places_).any();
  places_ = places;
  return are_new;
}

void ForceTree::add_by_table(std::span<const NetForce> forces, VectorField& velocity) {
  const Index count = std::ssize(forces);
  if (take_places(forces)) {
    const PeriodicKernel kernel(lattice_);
    table_.resize(2 * count, targets_->size());
    parallel_for(targets_->size(), [&](Index j) {
      for (Index k = 0; k < count; ++k)
        std::tie(table_(2 * k, j), table_(2 * k + 1, j)) =
            kernel.stokeslets((*targets_)[j] - places_[k]);
    });
  }
  for (Index j = 0; j < table_.cols(); ++j) {
    for (Index k = 0; k < count; ++k)
      velocity[j] +=
          table_(2 * k, j) * forces[k].force.real() + table_(2 * k + 1, j) * forces[k].force.imag();
  }
}

void ForceTree::add_by_tree(std::span<const NetForce> forces, VectorField& velocity) {
  const Index count = std::ssize(forces);
  if (take_places(forces)) plan();
  VectorField borne = VectorField::NullaryExpr(count, [&](Index k) { return forces[k].force; });
  for (const Link& link : links_) borne[link.parent] += borne[link.child];
  parallel_for(pieces_.size(), [&](std::size_t k) {
    Piece& piece = pieces_[k];
    const Complex force = borne[links_[piece.link].child];
    const auto own = Eigen::seqN(piece.first_node, piece.nodes);
    dipoles_.a(own) = elements_(own) * (force / (8 * pi));
    dipoles_.b(own) = (force * elements_(own).conjugate()).imag() * Complex{0, 1 / (4 * pi)};
    correct(piece, force);
  });
  VectorField flow;
  sum_->velocity_into(dipoles_, *targets_, 0, flow);
  images_.add(dipoles_, *sum_, sum_tolerance_, flow);
  for (const Piece& piece : pieces_) {
    for (std::size_t j = 0; j < piece.close.size(); ++j)
      flow[index_.origin(piece.close[j])] += piece.correction[Index(j)];
  }
  add_point_forces(std::array{NetForce{places_[root_], borne[root_]}}, lattice_, sum_tolerance_,
                   *targets_, flow);
  velocity += flow;
}

void ForceTree::add(std::span<const NetForce> forces, VectorField& velocity) {
  // From about so many on, the tree is faster. A pair costs far more with the periodic kernel.
  const std::size_t many = lattice_.empty() ? 600 : 24;
  if (forces.empty()) return;
  const InPhase phase(Phase::forces);
  if (forces.size() >= many && targets_->size() > 0) return add_by_tree(forces, velocity);
  if (!lattice_.empty()) return add_by_table(forces, velocity);
  add_point_forces(forces, lattice_, tolerance_, *targets_, velocity);
}

}  // namespace mlarm
