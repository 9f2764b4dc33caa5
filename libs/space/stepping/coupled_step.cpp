#include "space/stepping/coupled_step.hpp"

#include "marching/gmres.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

std::vector<ScaledSurface> surfaces_of(const std::vector<std::unique_ptr<Equations>>& equations) {
  std::vector<ScaledSurface> surfaces;
  surfaces.reserve(equations.size());
  for (const auto& each : equations) surfaces.push_back(each->surface());
  return surfaces;
}

/// In iterations, as measured: the assembly takes about 40, and the rest grows with the matrix.
std::int64_t price_of_factors(const std::vector<Track>& tracks) {
  double price = 0;
  double iteration = 0;
  for (const Track& track : tracks) {
    const auto size = double(track.unknowns.rows());
    price += size * size * (40 + size / 15);
    iteration += size * size;
  }
  return std::int64_t(price / iteration);
}

/// Single precision loses the slow motions beside the stiffest ones, once a step is far longer than
/// those take.
Precision precision_for(const Equations& equations) {
  const Body& body = equations.body();
  const auto degree = double(body.degree);
  const Material& material = body.law.material;
  const double stiffest = degree * (material.shear_modulus + material.surface_tension +
                                    material.bending_rigidity * degree * degree);
  return equations.point().of_rate * stiffest > 1e5 ? Precision::float64 : Precision::float32;
}

}  // namespace

CoupledStep::CoupledStep(std::vector<std::unique_ptr<Equations>> equations, Contacts contacts,
                         const Surroundings& surroundings, Drive drive)
    : equations_(std::move(equations)),
      contacts_(std::move(contacts)),
      interactions_(surfaces_of(equations_), surroundings),
      drive_(std::move(drive)),
      iteration_cost_(surroundings.domain.is_periodic() ? 4 : 1) {
  if (surroundings.domain.is_channel()) {
    conductance_ = Poiseuille{surroundings.domain}.flow_rate();
    channel_flows_.resize(equations_.size());
    for_each_particle(equations_.size(), [&](std::size_t i) {
      channel_flows_[i] = ChannelFlow(surroundings.domain, equations_[i]->surface());
    });
  }
  for (const auto& each : equations_) firsts_.push_back(firsts_.back() + size_of(each->parts()));
  weights_.resize(firsts_.back());
  for (std::size_t i = 0; i < equations_.size(); ++i) {
    for (const Part& part : equations_[i]->parts())
      weights_.segment(firsts_[i] + part.first, part.size())
          .setConstant(part.weight / one_in_series);
  }
}

CoupledStep::Vectors CoupledStep::with_layers(std::vector<Equations::Rows> rows,
                                              bool is_change) const {
  const InPhase phase(Phase::operators);
  std::vector<Points> flows(rows.size());
  std::vector<const Layer*> layers(rows.size());
  for_each_particle(rows.size(), [&](std::size_t i) {
    layers[i] = &rows[i].layer;
    flows[i] = equations_[i]->own_layers().velocity(rows[i].layer);
  });
  interactions_.add_flows(layers, flows);
  double poiseuille = is_change ? 0 : drive_.poiseuille;
  for (std::size_t i = 0; i < channel_flows_.size() && drive_.holds_flow_rate; ++i)
    poiseuille -= channel_flows_[i].flow_rate_of(*layers[i]) / conductance_;
  Vectors result(rows.size());
  for_each_particle(rows.size(), [&](std::size_t i) {
    const Part& part = equations_[i]->parts()[0];
    result[i] = std::move(rows[i].rows);
    Series flow = Grid::plain(part.degree).project(flows[i]);
    if (!is_change) add_constant(flow, drive_.stream / equations_[i]->body().radius);
    if (!channel_flows_.empty()) flow += poiseuille * channel_flows_[i].velocity;
    part_in(result[i], part) -= flow;
  });
  return result;
}

CoupledStep::Vectors CoupledStep::residual(const Vectors& unknowns) {
  ++iterations_;
  std::vector<Equations::Rows> rows(unknowns.size());
  for_each_particle(rows.size(),
                    [&](std::size_t i) { rows[i] = equations_[i]->evaluate(unknowns[i]); });
  const std::vector<Series> loads = contacts_.forces(unknowns);
  for (std::size_t i = 0; i < loads.size(); ++i) equations_[i]->add_load(loads[i], rows[i]);
  return with_layers(std::move(rows), false);
}

std::vector<Motion> CoupledStep::motions(const Vectors& unknowns) {
  const std::vector<Series> loads = contacts_.forces(unknowns);
  std::vector<Motion> all(unknowns.size());
  for_each_particle(all.size(), [&](std::size_t i) {
    Equations& own = *equations_[i];
    Equations::Rows rows = own.evaluate(unknowns[i]);
    all[i] = own.motion(unknowns[i]);
    // Contacts push both ways across a thin film, and add nothing to the stress. A rigid body's
    // layer has their force in it, and a soft one's only after `add_load`.
    Layer inner = rows.layer;
    if (!loads.empty() && own.body().kind() == Kind::rigid) inner.force -= loads[i];
    all[i].stresslet = own.stresslet(inner);
    if (!loads.empty()) own.add_load(loads[i], rows);
    if (!channel_flows_.empty()) all[i].flow_rate = channel_flows_[i].flow_rate_of(rows.layer);
  });
  return all;
}

Eigen::VectorXd CoupledStep::product(const Eigen::VectorXd& weighted,
                                     const std::vector<Track>& tracks) {
  ++iterations_;
  const Vectors changes = unweighted(weighted);
  std::vector<Equations::Rows> rows(changes.size());
  for_each_particle(rows.size(),
                    [&](std::size_t i) { rows[i] = equations_[i]->differentiate(changes[i]); });
  const std::vector<Series> loads = contacts_.changes(changes);
  for (std::size_t i = 0; i < loads.size(); ++i) equations_[i]->add_load(loads[i], rows[i]);
  return preconditioned(with_layers(std::move(rows), true), tracks);
}

Eigen::VectorXd CoupledStep::preconditioned(const Vectors& rows,
                                            const std::vector<Track>& tracks) const {
  Eigen::VectorXd all(weights_.size());
  for_each_particle(rows.size(), [&](std::size_t i) {
    all.segment(firsts_[i], rows[i].size()) = tracks[i].factors->solve(rows[i]);
  });
  return all.cwiseProduct(weights_);
}

CoupledStep::Vectors CoupledStep::unweighted(const Eigen::VectorXd& weighted) const {
  Vectors result(equations_.size());
  for_each_particle(result.size(), [&](std::size_t i) {
    result[i] = weighted.cwiseQuotient(weights_).segment(firsts_[i], firsts_[i + 1] - firsts_[i]);
  });
  return result;
}

void CoupledStep::factorise(const Vectors& unknowns, std::vector<Track>& tracks, bool all,
                            Precision least) {
  for_each_particle(tracks.size(), [&](std::size_t i) {
    std::optional<Preconditioner>& factors = tracks[i].factors;
    // A rigid body's equations only turn.
    const bool is_lasting =
        equations_[i]->body().kind() == Kind::rigid && least == Precision::float32;
    if (factors && (!all || is_lasting)) return factors->turn_to(equations_[i]->point().predicted);
    factors.reset();  // first, to free their memory
    factors.emplace(*equations_[i], unknowns[i], std::max(least, precision_for(*equations_[i])));
  });
}

bool CoupledStep::solve(Vectors& unknowns, double tolerance, double share,
                        std::vector<Track>& tracks, FactorAge& age) {
  // Contacts come and go from one of Newton's steps to the next, so those take more, but rough
  // ones.
  const int most_newton_steps = contacts_.are_none() ? 7 : 15;
  const double most_reduction = contacts_.are_none() ? 1e-4 : 0.05;  // of the residual by one step
  if (tracks.empty()) return true;
  const std::int64_t price = price_of_factors(tracks);
  // Films are left to GMRES, and the thinnest take this many iterations.
  const int most_iterations = int(price) + (interactions_.are_none() ? 0 : 200);
  int renewals = age.wasted * iteration_cost_ > price ||
                         std::ranges::none_of(
                             tracks, [](const Track& track) { return track.factors.has_value(); })
                     ? 1
                     : 0;
  Vectors rows = residual(unknowns);
  factorise(unknowns, tracks, renewals > 0, Precision::float32);
  double last = std::numeric_limits<double>::infinity();
  for (int newton = 0; newton < most_newton_steps; ++newton) {
    Eigen::VectorXd correction = preconditioned(rows, tracks);
    const double error = correction.norm();
    if (newton == 0) tolerance += share * error;
    if (!(error < (newton < 3 ? 10 : 1) * last)) return false;
    last = error;
    if (error > tolerance) {
      const GmresResult linear =
          gmres([&](const Eigen::VectorXd& x) { return product(x, tracks); }, correction,
                std::max(0.7 * tolerance, most_reduction * error), most_iterations);
      if (!linear.converged) {
        if (++renewals > 2) return false;
        factorise(unknowns, tracks, true, renewals > 1 ? Precision::float64 : Precision::float32);
        last = std::numeric_limits<double>::infinity();
        continue;
      }
      correction = linear.solution;
    }
    const Vectors changes = unweighted(correction);
    for (std::size_t i = 0; i < unknowns.size(); ++i) unknowns[i] -= changes[i];
    if (error <= tolerance) {
      if (renewals > 0 || age.fewest == 0) age = {iterations_, 0};
      age.fewest = std::min(age.fewest, iterations_);
      age.wasted += iterations_ - age.fewest;
      return true;
    }
    rows = residual(unknowns);
  }
  return false;
}

}  // namespace mlarm::space
