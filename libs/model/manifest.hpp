#pragma once

#include <functional>
#include <map>
#include <string>

#include "model/network.hpp"
#include "model/pca_basis.hpp"

namespace mlarm {

/// What the manifest says of the TorchScript module NAME.pt.
struct NetworkRecord {
  std::string sha256;
  std::vector<Index> widths;
  Activation activation = Activation::leaky_relu;
  double output_scale = 0;  ///< by which the labels were divided for training
  std::int64_t epochs = 0;
  std::int64_t seed = 0;
  double rms_error = 0;     ///< on held-out shapes, relative to the labels
  double median_error = 0;  ///< of the held-out shapes' own relative errors
};

/// manifest.yaml of a model folder.
struct Manifest {
  std::string kind;  ///< "paper", "fast", "block", or for three dimensions "surface"
  double reduced_area = 0;
  std::string data_checksum;
  std::int64_t data_shapes = 0;
  std::string basis_sha256;
  std::int64_t modes = 0;
  double energy = 0;
  std::vector<double> input_scale;  ///< by which each PCA coefficient was divided for training
  double novelty_limit = 0;         ///< shapes beyond it take exact operators; 0 in a paper model
  std::map<std::string, NetworkRecord> networks;
  double reduced_area_spread = 0;  ///< the model may know this much on either side

  bool covers(double wanted) const {
    constexpr double tolerance = 2e-3;
    return std::abs(wanted - reduced_area) <= reduced_area_spread + tolerance;
  }
};

/// A model on disk: manifest.yaml, basis.h5 and one TorchScript module for each network.
///
/// basis.h5 holds `mean`, `components` [modes, dimension], `variance` and `parity`. A sample's
/// coefficients are components · (sample − mean). A module NAME.pt maps those, [batch, modes], to
/// its label; `relaxation` takes a function of τ as one more input. An unfinished `train` leaves
/// NAME.checkpoint: a line with the format and its version, a SHA-256 and raw numbers.
class ModelFolder {
 public:
  explicit ModelFolder(Path folder) : folder_(std::move(folder)) {}

  const Path& path() const { return folder_; }
  Path manifest_file() const { return folder_ / "manifest.yaml"; }
  Path basis_file() const { return folder_ / "basis.h5"; }
  Path network_file(const std::string& name) const { return folder_ / (name + ".pt"); }
  bool exists() const { return std::filesystem::exists(manifest_file()); }

  Manifest manifest() const;

  /// Lets `change` edit the manifest (empty if there is none) and write files, while no other
  /// process does. That is how separate `train` jobs fill one folder.
  void update(const std::function<void(Manifest&)>& change) const;

  // These refuse a file whose checksum is not the manifest's, and name the command that mends it.
  PcaBasis basis(const Manifest& manifest) const;
  std::string network_bytes(const Manifest& manifest, const std::string& name) const;

  /// The command that trains the network of this name.
  std::string train_command(const std::string& name) const;

  /// Of the manifest, which holds those of all other files.
  std::string checksum() const { return sha256(read_bytes(manifest_file())); }

 private:
  Path folder_;
};

/// "vmlp_07" for ("vmlp", 7).
std::string network_name(const std::string& family, int mode);

}  // namespace mlarm
