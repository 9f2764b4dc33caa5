#pragma once

#include <cmath>
#include <complex>

#include "loop/array_engine.hpp"
#include "marching/multistep.hpp"
#include "marching/step_choice.hpp"
#include "support/error.hpp"

namespace mlarm {

/// A toy engine: the damped spring z′ = (i − 0.1) z, for z = position + i·velocity. It steps by the
/// backward formulas under error control, and is all that a new engine has to supply.
class Spring final : public ArrayEngine {
 public:
  static constexpr std::complex<double> rate{-0.1, 1};

  struct Settings {
    double end = 10;
    double tolerance = 1e-5;
    double care = 1;  ///< it multiplies the error estimates, so that a test can make them lie
    double breaks_at = 1e30;
  };

  explicit Spring(const Settings& settings) : settings_(settings) {
    clock = FrameClock(settings.end, 0.5);
  }

  bool has_reached(const Leg& leg) const override { return !is_before(time(), leg.aim); }
  double planned_step(const Leg& leg) const override {
    return std::min(leg.aim - time(), next_step_);
  }

  std::optional<double> step_toward(const Leg& leg, double /*planned*/,
                                    const MayGoOn& /*may_go_on*/) override {
    const double before = time();
    if (before > settings_.breaks_at) throw RunFailure(before, "the spring has broken");
    while (!is_before(before, times_[0])) try_step();
    clock.set_since_frame(std::min(times_[0], leg.aim) - clock.frame_time());
    return time() - before;
  }

  void after_step(double /*duration*/) override {
    if (std::abs(value()) < 0.1) warnings.add("it has nearly stopped", "little is left to see");
  }

  std::int64_t steps() const override { return steps_; }
  std::string resolution() const override { return fmt::format("order {}", order_); }
  std::string summary(double /*seconds*/) const override {
    return fmt::format("a spring to t = {:g}", time());
  }

  NamedArrays frame() const override {
    return {{"spring/state", {{2}, {value().real(), value().imag()}}}};
  }

  Origin origin() const override {
    return {"toy spring", 1, fmt::format("tolerance: {}", settings_.tolerance)};
  }

  NamedArrays state() const override {
    const auto* pairs = reinterpret_cast<const double*>(values_.data());
    return {
        {"times", {{times_.size()}, times_}},
        {"values", {{times_.size(), 2}, {pairs, pairs + 2 * times_.size()}}},
        {"control", {{4}, {next_step_, double(order_), double(steps_at_order_), double(steps_)}}}};
  }

  void restore(const NamedArrays& state) override {
    times_ = state.at("times").values;
    const std::vector<double>& pairs = state.at("values").values;
    values_.resize(times_.size());
    for (std::size_t j = 0; j < times_.size(); ++j)
      values_[j] = {pairs.at(2 * j), pairs.at(2 * j + 1)};
    const std::vector<double>& control = state.at("control").values;
    next_step_ = control.at(0);
    order_ = std::int64_t(control.at(1));
    steps_at_order_ = std::int64_t(control.at(2));
    steps_ = std::int64_t(control.at(3));
  }

  std::unique_ptr<ArrayEngine> tighter_copy() const override {
    auto copy = std::make_unique<Spring>(Settings{settings_.end, settings_.tolerance / 100});
    copy->restore(state());
    copy->clock = clock;
    return copy;
  }

  double distance_from(const ArrayEngine& tighter) const override {
    return std::abs(value() - dynamic_cast<const Spring&>(tighter).value()) /
           (settings_.tolerance * std::max(1.0, time()));
  }

  std::complex<double> value() const {
    return with(polynomial_weights(times_, order_ + 1, time()));
  }

 private:
  std::complex<double> with(const Weights& weights) const {
    return combine(Eigen::VectorXcd(Eigen::VectorXcd::Map(values_.data(), std::ssize(values_))),
                   weights);
  }

  void try_step() {
    const double duration = next_step_;
    const double end = times_[0] + duration;
    const BackwardFormula formula(times_, order_, end);
    const std::complex<double> next = with(formula.of_past) / (1.0 - formula.of_rate * rate);
    const TriedStep tried{duration, order_, steps_at_order_, std::ssize(times_), highest_order};
    const StepVerdict verdict = judge_step(tried, [&](std::int64_t order) {
      const double miss = std::abs(next - with(polynomial_weights(times_, order + 1, end)));
      return settings_.care * miss / (end - times_[order]) / (0.1 * settings_.tolerance);
    });
    next_step_ = verdict.next_step;
    steps_at_order_ = verdict.order == order_ ? steps_at_order_ + 1 : 0;
    order_ = verdict.order;
    if (!verdict.accepted) return;
    times_.insert(times_.begin(), end);
    values_.insert(values_.begin(), next);
    times_.resize(std::min<std::size_t>(times_.size(), highest_order + 2));
    values_.resize(times_.size());
    ++steps_;
  }

  static constexpr double first_step = 1e-6;

  Settings settings_;
  std::vector<double> times_{0, -first_step};  ///< the newest first
  std::vector<std::complex<double>> values_{1, 1.0 - first_step* rate};
  double next_step_ = first_step;
  std::int64_t order_ = 1;
  std::int64_t steps_at_order_ = 0;
  std::int64_t steps_ = 0;
};

}  // namespace mlarm
