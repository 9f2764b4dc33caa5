#pragma once

// Internal: this header may change in any release.

#include "support/lanes.hpp"
#include "support/memo.hpp"
#include "support/scratch.hpp"
#include "vesicle/angle_form.hpp"

// The boundary integral operators of `AngleBlock`, at the points of one membrane. They are meant to
// be inlined into `vectorised`.

namespace mlarm {

/// Tables by the distance i − j + N between two points.
template <typename Real>
struct DistanceTables {
  explicit DistanceTables(Index points)
      : finite_part(2 * points + Lanes<Real>::count),
        apart(finite_part.size()),
        folded(finite_part.size()) {
    for (std::size_t d = 0; d < finite_part.size(); ++d) {
      const Index along = std::min(Index(d) % points, points - Index(d) % points);
      if (along == 0) continue;
      const double arc = 2 * pi * double(along) / double(points);
      finite_part[d] = Real((d % 2 == 1 ? 0.25 : -0.25) / std::pow(std::sin(arc / 2), 2));
      apart[d] = 1;
      folded[d] = Real(std::pow(0.3 * arc, 2));
    }
  }

  std::vector<Real> finite_part;  ///< turns the trapezoidal rule for 1/δ² into its finite part
  std::vector<Real> apart;        ///< 0 for a point and itself, and else 1
  std::vector<Real> folded;       ///< points whose squared distance is below this face each other
};

/// The columns of the maps to conj(t)·u_s, for a membrane that is scaled to the perimeter 2π. With
/// r = x_i − x_j, they are made of P = t_i/r, Q = t_j/r and E = r/r̄. The single layer's kernel is
///
///     ∂_α ∂_β (ln|r|·F − E·F̄/2) = Re(PQ)·F − E·(2 Im P·Im Q + i Im(PQ))·F̄,
///
/// and the double layer's is Im P·(η_β + E·conj(η_β)). A column holds N real parts and then N
/// imaginary parts.
template <typename Real>
class BlockKernels {
 public:
  BlockKernels(const Traced& frozen, double radius)
      : points_(frozen.curve.size()),
        tables_(table_for_size<DistanceTables<Real>>(points_)),
        nodes_((points_ + lanes - 1) / lanes),
        parts_(6 * lanes * nodes_.size()) {
    std::ranges::fill(nodes_, Node{{1e3, 0}, {0, 0}, 0, 0, {0, 0}});
    const Complex center = frozen.curve.mean();
    for (Index j = 0; j < points_; ++j) {
      Node& node = nodes_[j / lanes];
      node.place.set(int(j % lanes), (frozen.curve[j] - center) / radius);
      node.tangent.set(int(j % lanes), frozen.tangent[j]);
      node.present.set(int(j % lanes), 1);
    }
  }

  /// Sums over i, without i = j.
  struct ColumnSums {
    Complex of_log;   ///< Q
    Complex of_turn;  ///< −E·Im Q
  };

  /// Column j of the maps from s, from q and from ω, without their diagonal. The first two get the
  /// factor `single`, and the last the factor `twofold`.
  ColumnSums column(Index j, Real single, Real twofold, const std::array<Real*, 3>& columns) {
    const Pairs place = Pairs::all(nodes_[j / lanes].place[int(j % lanes)]);
    const Pairs tangent = Pairs::all(nodes_[j / lanes].tangent[int(j % lanes)]);
    const std::size_t width = lanes * nodes_.size();
    Pairs of_log{0, 0};
    Pairs of_turn{0, 0};
    for (std::size_t first = 0; first < width; first += lanes) {
      Node& node = nodes_[first / lanes];
      const std::size_t d = first + points_ - j;
      const Reals apart = Reals::load(&tables_.apart[d]) * node.present;
      const Pairs r = node.place - place;
      const Reals squared = dot(r, r);
      neck_ = select(squared < Reals::load(&tables_.folded[d]), min(neck_, squared), neck_);
      const Pairs inverse = conj(r) * (apart / (squared + (1 - apart)));
      const Pairs p = node.tangent * inverse;
      const Pairs q = tangent * inverse;
      const Pairs h = p * q;
      const Pairs e = r * conj(inverse);
      const Reals a = (h.x + Reals::load(&tables_.finite_part[d]) * apart) * single;
      const Pairs b = e * Pairs{-2 * p.y * q.y, -h.y} * single;
      node.a_sum += a;
      node.b_sum += b;
      of_log += q;
      of_turn -= e * q.y;
      const Pairs direct = conj(node.tangent) * tangent;
      const Pairs mirrored = conj(node.tangent * tangent);
      const auto store = [&](std::size_t map, const Pairs& values) {
        values.x.store(&parts_[2 * map * width + first]);
        values.y.store(&parts_[(2 * map + 1) * width + first]);
      };
      store(0, direct * a + b * mirrored);
      store(1, times_i(direct * a - b * mirrored));
      store(2, times_i(direct - e * mirrored) * (p.y * twofold));
    }
    for (std::size_t part = 0; part < 6; ++part)
      std::copy_n(&parts_[part * width], points_, columns[part / 2] + part % 2 * points_);
    return {of_log.sum(), of_turn.sum()};
  }

  /// After all columns: the diagonal entries of the maps from s and from q, with which a uniform
  /// resultant drives no flow.
  std::pair<Complex, Complex> diagonal(Index i) const {
    const Node& node = nodes_[i / lanes];
    const int lane = int(i % lanes);
    const double a = -node.a_sum[lane];
    const Complex b = -node.b_sum[lane] * std::conj(node.tangent[lane] * node.tangent[lane]);
    return {a + b, imaginary_unit * (a - b)};
  }

  /// After all columns; see `AngleBlock::neck`.
  double neck() const {
    Real least = neck_[0];
    for (int lane = 1; lane < lanes; ++lane) least = std::min(least, neck_[lane]);
    return std::sqrt(double(least));
  }

 private:
  using Reals = Lanes<Real>;
  using Pairs = ComplexLanes<Real>;
  static constexpr int lanes = Reals::count;

  struct Node {
    Pairs place;
    Pairs tangent;
    Reals present;
    Reals a_sum;
    Pairs b_sum;
  };

  Reals neck_ = std::numeric_limits<Real>::infinity();  ///< squared
  Index points_;
  const DistanceTables<Real>& tables_;
  Scratch<Node> nodes_;
  Scratch<Real> parts_;
};

}  // namespace mlarm
