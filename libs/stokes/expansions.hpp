#pragma once

#include <span>

#include "stokes/cluster_tree.hpp"
#include "stokes/layer.hpp"

namespace mlarm {

/// Series for the flow of dipoles, about the centre c of a cluster of radius R. The flow is
///
///     u = φ − (z − c)·conj(φ′) + conj(ψ),
///
/// with φ and ψ in powers Rᵏ/(z − c)ᵏ⁺¹ (a multipole series) or ((z − c)/R)ᵏ (a local series).
class Expansions {
 public:
  using Cluster = ClusterTree::Cluster;

  struct Term {
    Complex phi;
    Complex psi;
  };

  static constexpr int most_terms = 64;

  explicit Expansions(int terms);

  int terms() const { return terms_; }

  // Each of these adds to its last argument.
  void gather(const Cluster& cluster, Complex position, Complex a, Complex b,
              Term* multipole) const;
  void shift_multipole(const Cluster& child, const Term* series, const Cluster& parent,
                       Term* multipole) const;
  /// Uses only the first `terms` terms.
  void translate(const Cluster& source, const Term* multipole, int terms, const Cluster& target,
                 Term* local) const;
  void shift_local(const Cluster& parent, const Term* series, const Cluster& child,
                   Term* local) const;
  void evaluate(const Cluster& cluster, const Term* local, std::span<const Complex> targets,
                Complex* velocity) const;

 private:
  int terms_;
  Eigen::MatrixXd binomial_;  ///< (k + l choose k)
};

}  // namespace mlarm
