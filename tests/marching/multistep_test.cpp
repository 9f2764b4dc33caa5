#include "marching/multistep.hpp"

#include <gtest/gtest.h>

#include "support/random.hpp"

namespace mlarm {
namespace {

TEST(Multistep, FormulasAreExactForPolynomialsOfTheirOrder) {
  Random random(1);
  for (Eigen::Index order = 1; order <= highest_order; ++order) {
    std::vector<double> times{1};
    while (std::ssize(times) <= order) times.push_back(times.back() - random.uniform(0.1, 0.3));
    const double time = 1 + random.uniform(0.1, 0.3);
    const Eigen::VectorXcd past = Eigen::ArrayXd::Map(times.data(), order + 1).pow(double(order));
    const double exact = std::pow(time, order);
    EXPECT_NEAR(combine(past, polynomial_weights(times, order + 1, time)).real(), exact, 1e-12);
    const BackwardFormula formula(times, order, time);
    EXPECT_NEAR(
        combine(past, formula.of_past).real() + formula.of_rate * double(order) * exact / time,
        exact, 1e-12);
  }
}

}  // namespace
}  // namespace mlarm
