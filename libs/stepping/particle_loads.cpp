#include "stepping/particle_loads.hpp"

#include "problem/force.hpp"
#include "stokes/own_flow.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {

ParticleLoads::Push::Push(const Curve& shape, const VectorField& density, double viscosity)
    : force(shape, density, viscosity), own_flow(mlarm::own_flow(shape, force.layer)) {}

/// The layer that goes with a point force has the detail of that force's flow on the curve.
void ParticleLoads::resolve(const Push& push, Load& load) const {
  load.widest_spacing = std::min(load.widest_spacing, pi * push.force.depth / e_folds_);
}

void ParticleLoads::exert(const Suspension& suspension, const Accuracy& accuracy,
                          const std::vector<Curve>& shapes, double time) {
  const std::size_t count = shapes.size();
  shapes_ = &shapes;
  viscosity_ = suspension.viscosity;
  e_folds_ = accuracy.force_e_folds;
  loads_.assign(count, {});
  contacts_.clear();
  known_moment_ = 0;
  if (suspension.forces.empty() || count == 0) return;
  const InPhase phase(Phase::forces);
  Exerted exerted{std::vector<VectorField>(count),
                  std::vector<double>(count, std::numeric_limits<double>::infinity())};
  for (const auto& force : suspension.forces) force->exert(suspension, shapes, time, exerted);
  known_moment_ = exerted.moment;
  parallel_for(count, [&](std::size_t i) {
    if (exerted.densities[i].size() == 0) return;
    Load& load = loads_[i];
    load.widest_spacing = exerted.spacings[i];
    resolve(load.known.emplace(shapes[i], exerted.densities[i], viscosity_), load);
  });
}

void ParticleLoads::set_contacts(std::vector<RigidGap> contacts) {
  contacts_ = std::move(contacts);
  for (const RigidGap& each : contacts_) {
    for (const std::size_t i : {each.body, each.other.value_or(each.body)}) {
      if (loads_[i].unit_torque) continue;
      const Curve& shape = (*shapes_)[i];
      const VectorField arms = shape - shape.mean();
      const VectorField density = arms * Complex{0, 1 / (2 * pi * arms.abs2().mean())};
      resolve(loads_[i].unit_torque.emplace(shape, density, 1), loads_[i]);
    }
  }
}

void ParticleLoads::choose(const Eigen::VectorXd& strengths, bool with_forcing) {
  with_forcing_ = with_forcing;
  for (Load& load : loads_) {
    if (load.unit_torque) load.contact = {load.unit_torque->force.net.place, 0, 0};
  }
  const auto press = [&](std::size_t body, Complex place, Complex force) {
    NetForce& net = loads_[body].contact;
    net.force += force;
    net.torque += cross(place - net.place, force);
  };
  contact_moment_ = 0;
  for (std::size_t k = 0; k < contacts_.size(); ++k) {
    const RigidGap& each = contacts_[k];
    const Complex force = strengths[Index(k)] * each.away;
    press(each.body, each.place, force);
    if (each.other) press(*each.other, each.other_place(), -force);
    contact_moment_ -= viscosity_ * force * (each.other ? each.shift : each.place);
  }
  net_forces_.clear();
  for (const Load& load : loads_) {
    if (with_forcing && load.known) net_forces_.push_back(load.known->force.net);
    if (load.unit_torque) net_forces_.push_back(load.contact);
  }
}

template <typename Visit>
void ParticleLoads::visit_pushes(std::size_t particle, const Visit& visit) const {
  const Load& load = loads_[particle];
  if (with_forcing_ && load.known) visit(*load.known, 1.0);
  if (load.unit_torque) visit(*load.unit_torque, load.contact.torque);
}

void ParticleLoads::add_layer(std::size_t particle, Layer& layer) const {
  visit_pushes(particle, [&](const Push& push, double factor) {
    layer.density += factor * push.force.layer.density;
    if (layer.opposite.size() == 0) layer.opposite.setZero(layer.density.size());
    layer.opposite += factor * push.force.layer.opposite;
  });
}

void ParticleLoads::add_own_flow(std::size_t particle, Eigen::Ref<VectorField> flow) const {
  visit_pushes(particle, [&](const Push& push, double factor) { flow += factor * push.own_flow; });
}

std::optional<SurfaceForce> ParticleLoads::known_force(std::size_t particle) const {
  const std::optional<Push>& known = loads_[particle].known;
  return known ? std::optional(known->force) : std::nullopt;
}

}  // namespace mlarm
