#include "model/surface_network.hpp"

namespace mlarm::surface {

std::vector<std::string> network_names() {
  std::vector<std::string> names;
  for (Index stage = 1; stage <= stages; ++stage) names.push_back("stage" + std::to_string(stage));
  names.emplace_back("filters");
  return names;
}

Rows filter_inputs(Index degree, Index highest) {
  Eigen::MatrixXd inputs(highest + 1, filter_input_count);
  for (Index l = 0; l <= highest; ++l) {
    const double beyond = double(l - degree) - 0.5;
    inputs.row(l) << 2 * double(l) / double(degree) - 1.5, std::tanh(beyond), std::tanh(beyond / 4),
        3 / double(l + 1), 2 * std::exp(-double(l * l) / 16), double(degree - 15) / 5;
  }
  return inputs.cast<float>();
}

Linear whitening(const PcaBasis& basis, const std::vector<double>& deviations) {
  const Eigen::MatrixXd weight =
      Eigen::VectorXd::Map(deviations.data(), basis.modes()).cwiseInverse().asDiagonal() *
      basis.components;
  return {weight.cast<float>(), -(basis.mean * weight.transpose()).cast<float>()};
}

double novelty(const Rows& whitened) {
  Eigen::Array<float, 1, carried> squares = decltype(squares)::Zero();
  for (Index k = 0; k < whitened.rows(); ++k) squares += whitened.row(k).array().square();
  return std::sqrt(squares.maxCoeff<Eigen::PropagateNaN>() / double(whitened.rows()));
}

}  // namespace mlarm::surface
