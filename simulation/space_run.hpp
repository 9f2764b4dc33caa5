#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace mlarm::space {

/// A run of a config that has `dimension: 3`. Bad input throws mlarm::InputError, and a run that
/// cannot go on mlarm::RunFailure; both are a std::runtime_error.
///
///     mlarm::space::Run run("cell.yaml", {"flow.rate=200"});
///     run.advance(0.01);
///     const auto points = run.surfaces("red_cells")[0];
class Run {
 public:
  /// `changes` are as for `--set`. With `out`, the frames go to that run file, which must be new.
  explicit Run(const std::filesystem::path& config, const std::vector<std::string>& changes = {},
               const std::optional<std::filesystem::path>& out = {});
  Run(Run&& other) noexcept;
  Run& operator=(Run&& other) noexcept;
  ~Run();

  void advance(double duration);
  void to_end();

  double time() const;

  /// For each particle of a kind, its points in the order of a run file.
  std::vector<std::vector<std::array<double, 3>>> surfaces(const std::string& kind) const;

  /// Each says why the tolerance may not hold.
  const std::vector<std::string>& warnings() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// What `analyze KIND` gives for a run file, as CSV.
std::string table(const std::filesystem::path& run, const std::string& kind);

}  // namespace mlarm::space
