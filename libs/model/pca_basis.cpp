#include "model/pca_basis.hpp"

namespace mlarm {
namespace {

constexpr const char* basis_format = "mlarm basis";
constexpr std::int64_t basis_version = 1;

}  // namespace

void PcaBasis::save(const Path& path) const {
  const auto count = std::size_t(modes());
  const auto dimension = std::size_t(mean.size());
  const Eigen::MatrixXd by_rows = components.transpose();
  Hdf5File file(path, Hdf5File::Mode::create);
  file.set_format(basis_format, basis_version);
  file.write("mean", {dimension}, mean.data());
  file.write("components", {count, dimension}, by_rows.data());
  file.write("variance", {dimension}, variance.data());
  file.write("parity", {count}, parities.data());
  file.close();
}

PcaBasis PcaBasis::load(const Path& path) {
  const Hdf5File file(path, Hdf5File::Mode::read);
  file.expect_format(basis_format, basis_version);
  const Parities parities = file.read<Parity>("parity");
  const std::size_t dimension = file.extent("mean")[0];
  const auto vector = [&](const std::string& name) -> Eigen::RowVectorXd {
    return Eigen::RowVectorXd::Map(file.read_part<double>(name, {0}, {dimension}).data(),
                                   Index(dimension));
  };
  const auto components =
      file.read_part<double>("components", {0, 0}, {parities.size(), dimension});
  return {
      vector("mean"),
      Eigen::MatrixXd::Map(components.data(), Index(dimension), Index(parities.size())).transpose(),
      vector("variance"), parities};
}

}  // namespace mlarm
