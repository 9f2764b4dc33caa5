#pragma once

// Internal: this header may change in any release.

#include "space/domains/channel_flow.hpp"
#include "space/domains/interactions.hpp"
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

/// What drives the flow in a step, beside each `StepPoint::gradient`.
struct Drive {
  Vector stream = Vector::Zero();
  double poiseuille = 0;  ///< the factor of that flow in an empty channel
  bool holds_flow_rate = false;
};

/// The equations of all particles in one step, solved by Newton's method with GMRES.
class CoupledStep {
 public:
  CoupledStep(std::vector<std::unique_ptr<Equations>> equations, Contacts contacts = {},
              const Surroundings& surroundings = {}, Drive drive = {});

  /// Improves the `unknowns` until the root mean square error of the velocities is below
  /// `tolerance`, plus `share` of their first correction. It renews the tracks' factors as needed,
  /// and returns whether it got there.
  bool solve(std::vector<Eigen::VectorXd>& unknowns, double tolerance, double share,
             std::vector<Track>& tracks, FactorAge& age);

  std::vector<Motion> motions(const std::vector<Eigen::VectorXd>& unknowns);

  /// As they were last evaluated.
  const Contacts& contacts() const { return contacts_; }
  std::int64_t iterations() const { return iterations_; }

 private:
  using Vectors = std::vector<Eigen::VectorXd>;

  Vectors residual(const Vectors& unknowns);
  Vectors with_layers(std::vector<Equations::Rows> rows, bool is_change) const;
  Eigen::VectorXd preconditioned(const Vectors& rows, const std::vector<Track>& tracks) const;
  Vectors unweighted(const Eigen::VectorXd& weighted) const;
  Eigen::VectorXd product(const Eigen::VectorXd& weighted, const std::vector<Track>& tracks);
  void factorise(const Vectors& unknowns, std::vector<Track>& tracks, bool all, Precision least);

  std::vector<std::unique_ptr<Equations>> equations_;
  Contacts contacts_;
  Interactions interactions_;
  Drive drive_;
  std::int64_t iteration_cost_;  ///< over that of a lone particle, as measured with Ewald's sums
  std::vector<ChannelFlow> channel_flows_;
  double conductance_ = 0;        ///< `Poiseuille::flow_rate`
  std::vector<Index> firsts_{0};  ///< of each particle's unknowns among all, and then their number
  Eigen::VectorXd weights_;
  std::int64_t iterations_ = 0;
};

}  // namespace mlarm::space
