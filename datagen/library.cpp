#include "datagen/library.hpp"

#include <fmt/format.h>

#include <optional>

#include "geometry/correction.hpp"
#include "geometry/measures.hpp"
#include "model/frame.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

/// Adds random waves on the 32 points of a run. Advection and contact leave such waves, and a
/// network that has never seen them would not damp them.
Curve with_random_waves(const Curve& shape, Random& random) {
  constexpr Index points = 32;
  const double angle = random.log_uniform(3e-4, 1.5e-2);  // by which one wave turns the tangent
  const double falloff = random.uniform(0, 1.5);
  Spectrum height = Spectrum::Zero(points);
  for (Index k = 2; 2 * k < points; ++k) {
    height[k] = Complex{random.normal(), random.normal()} *
                (angle / double(k) * std::pow(6.0 / double(k), falloff));
  }
  const Curve coarse = resample(shape, points);
  return coarse + imaginary_unit * derivative(coarse) * to_values(height).real();
}

/// Whether the two sides of a standard shape are far enough apart for the labels' quadrature.
bool has_open_neck(const Curve& shape) {
  const Index n = shape.size();
  for (Index i = 0; i < n; ++i) {
    for (Index apart = n / 8; apart <= n / 2; ++apart) {
      if (magnitude(shape[i] - shape[(i + apart) % n]) < 1 / double(n)) return false;
    }
  }
  return true;
}

}  // namespace

void Library::collect(const std::string& name, const ShapeSource& source, std::size_t count,
                      Rounds rounds) {
  // One stretch in nine is held out; an odd period visits every one of an even number of runs.
  constexpr std::int64_t held_out_period = 9;
  constexpr std::size_t most_offered_per_shape = 50;
  const std::size_t before = shapes().size();
  const std::size_t offered_before = offered_;
  Progress progress("shapes from " + name);
  for (std::size_t round = 0; shapes().size() < before + count; ++round) {
    for (const Stretch& stretch : source(round)) {
      add(stretch, stretch_count_ % held_out_period == 2,
          rounds == Rounds::cut ? before + count : SIZE_MAX);
    }
    const std::size_t found = shapes().size() - before;
    if (offered_ - offered_before > most_offered_per_shape * (found + 100)) {
      settings_.source.refuse("min_distance",
                              fmt::format("leaves only {} distinct shapes of the {} "
                                          "that {} asks for",
                                          found, count, name));
    }
    progress.update(std::min(1.0, double(found) / double(count)));
  }
}

void Library::add(const Stretch& stretch, bool held_out, std::size_t limit) {
  const auto standard =
      parallel_map(stretch.shapes.size(), [&](std::size_t i) -> std::optional<Curve> {
        Random random(settings_.seed + ((stretch.number.value_or(stretch_count_) + 1) << 32U), i);
        if (random.uniform() >= stretch.share) return {};
        const bool rough = random.uniform() < settings_.roughened;
        try {
          const double spread = settings_.reduced_area_spread;
          const double own = reduced_area(stretch.shapes[i]) - settings_.reduced_area;
          if (std::abs(own) > spread + 0.01) return {};  // flagged for its material alone
          Curve shape = standardised(
              rough ? with_random_waves(stretch.shapes[i], random) : stretch.shapes[i],
              settings_.reduced_area + std::clamp(own, -spread, spread), settings_.labeller.points);
          if (has_open_neck(shape)) return shape;
        } catch (const StepFailure&) {  // too rough to be a vesicle
        }
        return {};
      });
  const std::size_t margin = stretch.has_neighbours ? (stretch.frames + 3) / 4 : 0;
  for (std::size_t i = 0; i < standard.size() && shapes().size() < limit; ++i) {
    if (!standard[i]) continue;
    ++offered_;
    if (!distinct_.add(*standard[i])) continue;
    const std::size_t frame = i * stretch.frames / standard.size();
    const bool inner = frame >= margin && frame + margin < stretch.frames;
    stretches_.push_back(stretch_count_);
    roles_.push_back(std::int64_t(!held_out ? Role::training
                                  : inner   ? Role::held_out
                                            : Role::unused));
  }
  ++stretch_count_;
}

}  // namespace mlarm
