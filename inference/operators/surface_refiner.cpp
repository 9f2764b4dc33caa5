#include "inference/operators/surface_refiner.hpp"

#include "model/surface_network.hpp"
#include "support/error.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

class SurfaceNetworks {
 public:
  explicit SurfaceNetworks(const Model& model) : novelty_limit_(model.manifest.novelty_limit) {
    using namespace surface;
    if (model.basis.modes() != carried ||
        model.basis.mean.size() != space::refinement::feature_count)
      throw InputError("{}: not the basis of a surface model", model.folder.basis_file().string());
    Network first;
    first.layers = {whitening(model.basis, model.manifest.input_scale)};
    whiten_ = cpu_runner(first);
    const std::vector<std::string> names = network_names();
    for (Index k = 0; k < stages; ++k)
      stages_.push_back(model.runner(names[k], stage_inputs(k), stage_outputs(k)));
    filters_ = model.runner(names.back(), filter_input_count, stages * spread);
  }

  space::Refinement operator()(const space::SurfaceState& state) const {
    using namespace surface;
    const InPhase phase(Phase::networks);
    const Index degree = space::degree_of(state.shape);
    const space::Grid& grid = space::refinement::grid_for(degree);
    const Eigen::MatrixXd factors = filters_(filter_inputs(degree, grid.degree())).cast<double>();
    const Rows whitened = whiten_(space::refinement::features_of(state));
    Rows values(grid.size(), carried + spread);
    values.leftCols<carried>() = whitened;
    for (Index k = 0;; ++k) {
      const Rows outputs = stages_[k](k == 0 ? whitened : values);
      space::Fields series = grid.project(outputs.leftCols<spread>().cast<double>());
      for (Index l = 0; l <= grid.degree(); ++l)
        series.middleRows(l * l, 2 * l + 1) *=
            factors.row(l).segment<spread>(k * spread).asDiagonal();
      if (k + 1 == stages) {
        return {space::refinement::height_unit(state.shape) * series.rowwise().sum(),
                novelty(whitened) <= novelty_limit_};
      }
      values.leftCols<carried>() += outputs.rightCols<carried>();
      values.rightCols<spread>() = grid.values(series).cast<float>();
    }
  }

 private:
  double novelty_limit_;
  NetworkRunner whiten_, filters_;
  std::vector<NetworkRunner> stages_;
};

}  // namespace

space::Refiner surface_refiner(const Model& model) { return SurfaceNetworks(model); }

}  // namespace mlarm
