#pragma once

// Internal: this header may change in any release.

#include "loop/run_loop.hpp"
#include "simulation/plane_engine.hpp"
#include "stepping/controlled_stepper.hpp"

namespace mlarm {

/// What `--verify` does. It does a run again with more points and a tighter tolerance, and measures
/// how far apart the particles are. It follows for as long as the contract holds. Beyond that in a
/// crowd, and in a run with fixed steps, it takes short spans, each from the run's own shapes.
class SpanVerifier final : public Verification {
 public:
  explicit SpanVerifier(const PlaneEngine& engine);

  void before_step(RunLoop& loop, double duration) override;
  void after_step(RunLoop& loop, double duration) override;

  bool holds() const override;
  std::string report(bool run_is_complete) const override;

 private:
  bool has_anything() const { return problem_.particle_count() + problem_.tracers.size() > 0; }
  struct Span {
    double start = 0;
    double end = 0;
    double strain = 0;
    double distance = 0;  ///< in perimeters
  };

  double allowed(const Span& span) const { return tolerance_ * std::max(1.0, span.strain); }
  void begin_span();
  void follow(double duration);
  void go_to(double time);
  void compare(double strain);

  const PlaneEngine& engine_;
  bool is_controlled_;
  double tolerance_;   ///< that the run is held to
  Accuracy accuracy_;  ///< of the second run
  Problem problem_;
  Suspension suspension_;
  ControlledStepper stepper_;

  std::optional<State> second_;  ///< during a span
  std::vector<Visit> visits_;
  std::vector<Complex> shifts_;
  double earlier_strain_ = 0;  ///< of this span, before the second run's history began
  std::optional<double> compared_strain_;
  double next_start_ = 0;
  double span_start_ = 0;
  int spans_ = 0;
  std::optional<Span> worst_;
  std::string failure_;
};

}  // namespace mlarm
