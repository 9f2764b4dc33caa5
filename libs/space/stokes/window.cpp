#include "space/stokes/window.hpp"

namespace mlarm::space {

Window::Window(double its_beta) : terms_(std::size_t(0.85 * its_beta) + 2, 0) {
  // The constant is left out, so that the window ends at 0.
  double term = 1;
  double area = 0;
  for (std::size_t j = 1; j < terms_.size(); ++j) {
    term *= its_beta * its_beta / double(4 * j * j);
    terms_[j] = term;
    area += term * std::beta(0.5, double(j + 1));
  }
  for (double& each : terms_) each /= area;
  waves_.assign(std::size_t(2.5 * its_beta) + 12, 0);
  for (std::size_t j = 1; j < terms_.size(); ++j) {
    double moment = terms_[j] * std::beta(0.5, double(j + 1));  // over (2n)!, with its sign
    for (std::size_t n = 0; n < waves_.size(); ++n) {
      waves_[n] += moment;
      moment /= -2 * double(n + 1) * double(2 * (n + j) + 3);
    }
  }
  // With w = 1 − r², the mean of w^j from 0 to r is (w^j + 2j times that of w^(j−1))/(2j + 1).
  smooth_inverse_.assign(terms_.size(), 0);
  for (std::size_t j = 1; j < terms_.size(); ++j) {
    double factor = 2 * terms_[j];
    for (std::size_t i = j + 1; i-- > 0;) {
      smooth_inverse_[i] += factor / double(2 * i + 1);
      factor *= double(2 * i) / double(2 * i + 1);
    }
  }
}

std::pair<double, double> Window::at(double x) const {
  const double w = std::max(0.0, 1 - x * x);
  double sum = 0;
  double slope = 0;
  for (std::size_t j = terms_.size(); j-- > 0;) {
    slope = slope * w + sum;
    sum = sum * w + terms_[j];
  }
  return {sum, -2 * x * slope};
}

double Window::transform(double k) const {
  double sum = 0;
  for (std::size_t n = waves_.size(); n-- > 0;) sum = sum * k * k + waves_[n];
  return sum;
}

double Window::screening(double k) const {
  double sum = 0;
  for (std::size_t n = waves_.size(); n-- > 0;) sum = sum * (k * k) + (1 - double(n)) * waves_[n];
  return sum;
}

}  // namespace mlarm::space
