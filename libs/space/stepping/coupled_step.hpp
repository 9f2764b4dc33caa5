#pragma once

// Internal: this header may change in any release.

#include "space/stepping/contacts.hpp"
#include "space/stepping/track.hpp"

namespace mlarm::space {

/// When to factorise again. Old factors cost some iterations at each step, and new ones are made
/// once those add up to their price. That takes at most twice the work of the best choice, and
/// since it counts and does not time, a run gives the same bits each time.
struct FactorAge {
  std::int64_t fewest = 0;  ///< iterations of a step with these factors, or 0 before the first
  std::int64_t wasted = 0;  ///< beyond those, so far
};

/// The equations of all particles in one step, solved by Newton's method with GMRES.
class CoupledStep {
 public:
  CoupledStep(std::vector<std::unique_ptr<Equations>> equations, std::vector<Contact> contacts);

  /// Improves the `unknowns` until the root mean square error of the velocities is below
  /// `tolerance`, plus `share` of their first correction. It renews the tracks' factors as needed,
  /// and returns whether it got there.
  bool solve(std::vector<Eigen::VectorXd>& unknowns, double tolerance, double share,
             std::vector<Track>& tracks, FactorAge& age);

  const Equations& equations(std::size_t i) const { return *equations_[i]; }
  bool has_contact() const { return std::ranges::any_of(contacts_, &Contact::pushes); }
  std::int64_t iterations() const { return iterations_; }

 private:
  using Vectors = std::vector<Eigen::VectorXd>;

  Vectors residual(const Vectors& unknowns);
  Vectors with_layers(std::vector<Equations::Rows> rows) const;
  Eigen::VectorXd preconditioned(const Vectors& rows, const std::vector<Track>& tracks) const;
  Vectors unweighted(const Eigen::VectorXd& weighted) const;
  Eigen::VectorXd product(const Eigen::VectorXd& weighted, const std::vector<Track>& tracks);
  void factorise(const Vectors& unknowns, std::vector<Track>& tracks, bool all, Precision least);

  std::vector<std::unique_ptr<Equations>> equations_;
  std::vector<Contact> contacts_;
  Interactions interactions_;
  std::vector<Index> firsts_{0};  ///< of each particle's unknowns among all, and then their number
  Eigen::VectorXd weights_;
  std::int64_t iterations_ = 0;
};

}  // namespace mlarm::space
