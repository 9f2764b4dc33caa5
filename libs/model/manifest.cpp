#include "model/manifest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

#include "storage/section.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

constexpr std::int64_t manifest_version = 1;
constexpr std::int64_t any_count = std::numeric_limits<std::int32_t>::max();

NetworkRecord read_record(const Section& entry) {
  const std::vector<double> widths = entry.numbers("widths");
  const bool silu = entry.choice("activation", {"leaky_relu", "silu"}) == "silu";
  return {entry.word("sha256"),
          {widths.begin(), widths.end()},
          silu ? Activation::silu : Activation::leaky_relu,
          entry.number("output_scale"),
          entry.integer("epochs", 0, any_count),
          entry.integer("seed", 0, any_count),
          entry.section("held_out_error").number("rms"),
          entry.section("held_out_error").number("median")};
}

/// Only numbers, checksums and fixed names go in, so nothing needs escaping.
std::string manifest_text(const Manifest& m) {
  const std::string spread =
      m.reduced_area_spread > 0
          ? fmt::format("reduced_area_spread: {:.9g}, ", m.reduced_area_spread)
          : "";
  const std::string physics = fmt::format(
      "physics: {{reduced_area: {}, {}perimeter: 1, bending_rigidity: 1, viscosity: 1, "
      "viscosity_contrast: {}}}\n",
      m.reduced_area, spread, m.kind == "block" ? "[0.1, 20]" : "1");
  std::string text = fmt::format(
      "format_version: {}\nkind: {}\n{}"
      "data: {{shapes: {}, checksum: \"{}\"}}\n"
      "basis:\n  sha256: \"{}\"\n  modes: {}\n  energy: {:.8f}\n  input_scale: [{:.6g}]\n",
      manifest_version, m.kind, m.kind == "surface" ? "" : physics, m.data_shapes, m.data_checksum,
      m.basis_sha256, m.modes, m.energy, fmt::join(m.input_scale, ", "));
  if (m.kind != "paper") text += fmt::format("  novelty_limit: {:.6g}\n", m.novelty_limit);
  text += m.networks.empty() ? "networks: {}\n" : "networks:\n";
  for (const auto& [name, r] : m.networks) {
    text += fmt::format(
        "  {}:\n    sha256: \"{}\"\n    widths: [{}]\n    activation: {}\n    output_scale: "
        "{:.6g}\n"
        "    epochs: {}\n    seed: {}\n    held_out_error: {{rms: {:.3g}, median: {:.3g}}}\n",
        name, r.sha256, fmt::join(r.widths, ", "), name_of(r.activation), r.output_scale, r.epochs,
        r.seed, r.rms_error, r.median_error);
  }
  return text;
}

/// A path as one word of a shell command.
std::string shell_word(const Path& path) {
  std::string text = path.string();
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("/._-").find(char(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, plain)) return text;
  std::string word = "'";
  for (const char letter : text)
    word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return word + "'";
}

}  // namespace

Manifest ModelFolder::manifest() const {
  if (!exists()) {
    throw InputError("{}: no model here (no manifest.yaml); start one with: pca --model {}",
                     folder_.string(), shell_word(folder_));
  }
  const Section root = Section::load(manifest_file());
  if (root.integer("format_version", 1, any_count) > manifest_version) {
    root.refuse("format_version", "this model needs a newer mlarm");
  }
  const Section basis = root.section("basis");
  const std::string kind = root.choice("kind", {"paper", "fast", "block", "surface"});
  Manifest m{kind,
             kind == "surface" ? 0 : root.section("physics").positive("reduced_area"),
             root.section("data").word("checksum"),
             root.section("data").integer("shapes", 0, any_count),
             basis.word("sha256"),
             basis.integer("modes", 1, any_count),
             basis.number("energy"),
             basis.numbers("input_scale", basis.integer("modes", 1, any_count)),
             0,
             {}};
  if (m.kind != "paper") m.novelty_limit = basis.positive("novelty_limit");
  m.reduced_area_spread = root.section("physics").between("reduced_area_spread", 0, 0.5, 0);
  const Section networks = root.section("networks");
  for (const std::string& name : networks.keys()) {
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
      networks.refuse(name, "is not the name of a network");
    }
    m.networks[name] = read_record(networks.section(name));
  }
  return m;
}

void ModelFolder::update(const std::function<void(Manifest&)>& change) const {
  prepare_output(manifest_file(), true);
  const FileLock lock(folder_ / "manifest.lock", FileLock::IfBusy::wait);
  Manifest current = exists() ? manifest() : Manifest{};
  change(current);
  write_text(manifest_file(), manifest_text(current));
}

PcaBasis ModelFolder::basis(const Manifest& manifest) const {
  if (sha256(read_bytes(basis_file())) != manifest.basis_sha256) {
    throw InputError(
        "{}: damaged (its checksum is not the manifest's); restore it, or run "
        "pca --model {} --overwrite and train again",
        basis_file().string(), shell_word(folder_));
  }
  PcaBasis loaded = PcaBasis::load(basis_file());
  if (loaded.modes() != manifest.modes) {
    throw InputError("{}: basis.modes is not that of basis.h5", manifest_file().string());
  }
  return loaded;
}

std::string ModelFolder::network_bytes(const Manifest& manifest, const std::string& name) const {
  const Path file = network_file(name);
  if (!manifest.networks.contains(name) || !std::filesystem::exists(file)) {
    throw InputError("the model {} lacks the network {}; make it with: {}", folder_.string(), name,
                     train_command(name));
  }
  std::string bytes = read_bytes(file);
  if (sha256(bytes) != manifest.networks.at(name).sha256) {
    throw InputError(
        "{}: damaged (its checksum is not the manifest's); restore it, or run: {} --overwrite",
        file.string(), train_command(name));
  }
  return bytes;
}

std::string ModelFolder::train_command(const std::string& name) const {
  const std::size_t mark = name.find('_');
  const std::string mode =
      mark == std::string::npos ? "" : fmt::format(" --mode {}", std::stoi(name.substr(mark + 1)));
  const std::string family = name.ends_with("mlp") || !mode.empty()           ? name.substr(0, mark)
                             : name == "inverse"                              ? "block"
                             : name.starts_with("stage") || name == "filters" ? "surface"
                                                                              : "fast";
  return fmt::format("train --net {}{} --model {}", family, mode, shell_word(folder_));
}

std::string network_name(const std::string& family, int mode) {
  return fmt::format("{}_{:02}", family, mode);
}

}  // namespace mlarm
