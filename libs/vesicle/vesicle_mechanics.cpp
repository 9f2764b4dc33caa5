#include "vesicle/vesicle_mechanics.hpp"

#include "vesicle/angle_block.hpp"

namespace mlarm {
namespace {

class VesicleBlock final : public Block {
 public:
  void assign(const Setting& setting) override { block_.assign(setting); }

  void respond(std::span<const Complex> background, bool with_forcing, double bound, Layer& layer,
               Response* response) override {
    block_.respond(background, with_forcing, bound, layer, response);
  }

  VectorField surface_velocity(const Response& response) const override {
    return block_.velocity(response);
  }

  double neck() const override { return block_.neck(); }

  ApproximateInverse* learned_inverse() override {
    return block_.is_learned() ? &block_.inverse() : nullptr;
  }

 private:
  AngleBlock block_;
};

class VesicleMechanics final : public Mechanics {
 public:
  std::unique_ptr<Block> new_block() const override { return std::make_unique<VesicleBlock>(); }

  void trace(std::size_t index, const Material& material, Series& angle, Index points,
             Complex center, Traced& traced) const override {
    trace_vesicle(index, material, angle, points, center, traced);
  }

  Relaxation relaxation(const Material& material, double viscosity) const override {
    return {bending_rate(material, viscosity), 0, 100 / material.relaxation_time(viscosity)};
  }

  /// Where the membrane is most compressed, the fastest wrinkles have the wavenumber √(−σ/3κ).
  /// Waves as long as the vesicle's own bends do not count.
  double wrinkling(const Series& axial_force, const Material& material,
                   double viscosity) const override {
    const double compression = -series_values(axial_force, axial_force.size() + 1).minCoeff();
    const double wavenumber =
        std::sqrt(std::max(0.0, compression) / (3 * material.bending_rigidity));
    if (wavenumber * material.perimeter < 3 * 2 * pi) return 0;
    return compression * wavenumber * relaxation_pace(material.viscosity_contrast) /
           (6 * viscosity);
  }
};

}  // namespace

const Mechanics& vesicle_mechanics() {
  static const VesicleMechanics mechanics;
  return mechanics;
}

}  // namespace mlarm
