#include <cmath>

#include "loop/array_engine.hpp"
#include "loop/run_loop.hpp"

namespace mlarm {
namespace {

/// Takes a tighter copy to the end of each step, and measures the distance there.
class TighterRun final : public Verification {
 public:
  explicit TighterRun(const ArrayEngine& engine)
      : engine_(engine), tighter_(engine.tighter_copy()), loop_(*tighter_) {}

  void after_step(RunLoop& /*loop*/, double /*duration*/) override {
    has_parted_ = worst_ && !engine_.keeps_paths();
    if (!failure_.empty() || has_parted_) return;
    try {
      const NoticeScope unheard([](const std::string& /*text*/) {});
      loop_.advance(std::max(0.0, engine_.time() - tighter_->time()));
      const double distance = engine_.distance_from(*tighter_);
      if (worst_ && (distance <= *worst_ || std::isnan(*worst_))) return;
      worst_ = distance;
      worst_time_ = engine_.time();
    } catch (const std::exception& failure) {  // it also needs more memory than the run
      failure_ = failure.what();
    }
  }

  bool holds() const override { return worst_ && *worst_ <= 1 && failure_.empty(); }

  std::string report(bool run_is_complete) const override {
    if (!failure_.empty())
      return "verify: fails, because the second run could not go on: " + failure_;
    if (!worst_) return "verify: fails to check anything, since no step was taken";
    if (holds() && !run_is_complete) return "verify: fails, because the run did not reach its end";
    return fmt::format(
        "verify: {}. At worst, at t = {:.3g}, a tighter run was {:.2g} times as far away as is "
        "allowed{}",
        holds() ? "holds" : "fails", worst_time_, *worst_,
        has_parted_
            ? fmt::format(". After t = {:.3g} only statistics converge, which were not checked",
                          tighter_->time())
            : "");
  }

 private:
  const ArrayEngine& engine_;
  std::unique_ptr<ArrayEngine> tighter_;
  RunLoop loop_;
  std::optional<double> worst_;
  double worst_time_ = 0;
  bool has_parted_ = false;
  std::string failure_;
};

}  // namespace

std::unique_ptr<Verification> ArrayEngine::new_verification() const {
  return std::make_unique<TighterRun>(*this);
}

}  // namespace mlarm
