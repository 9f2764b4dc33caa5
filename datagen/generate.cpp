#include "datagen/generate.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "datagen/couette_source.hpp"
#include "datagen/library.hpp"
#include "datagen/random_flows.hpp"
#include "io/progress.hpp"
#include "io/run_file.hpp"
#include "io/state_io.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

constexpr std::size_t block_shapes = 512;  // labelled, stored and checksummed together

/// The labels of a library, block by block, in files that appear only when whole.
class LabelBlocks {
 public:
  LabelBlocks(const DatagenSettings& settings, const std::vector<Curve>& shapes, Path parts)
      : settings_(settings), shapes_(shapes), parts_(std::move(parts)) {
    std::string digests = settings.source.text();
    for (const Curve& shape : shapes) {
      digests +=
          sha256({reinterpret_cast<const char*>(shape.data()), shape.size() * sizeof(Complex)});
    }
    checksum_ = sha256(digests);
  }

  /// Of the settings and the shapes, which decide the labels.
  const std::string& checksum() const { return checksum_; }

  void compute_missing() const {
    std::size_t first = 0;
    while (first < shapes_.size() && std::filesystem::exists(path(first))) first += block_shapes;
    if (first > 0)
      fmt::print("resuming after {} labelled shapes\n", std::min(first, shapes_.size()));
    Progress progress("labels", double(first) / double(shapes_.size()));
    for (; first < shapes_.size(); first += block_shapes) {
      write_atomically(path(first), [&](const Path& temporary) { compute(first, temporary); });
      progress.update(double(first + size(first)) / double(shapes_.size()));
    }
  }

  void copy_into(Hdf5File& file) const {
    for (const LabelLayout& layout : settings_.labeller.layouts) {
      const std::string name = "labels/" + layout.name;
      file.create<float>(name, {layout.slices, shapes_.size(), layout.width},
                         {1, size(0), layout.width});
      for (std::size_t first = 0; first < shapes_.size(); first += block_shapes) {
        const Extent count{layout.slices, size(first), layout.width};
        const Hdf5File block(path(first), Hdf5File::Mode::read);
        file.write_part(name, {0, first, 0}, count,
                        block.read_part<float>(layout.name, {0, 0, 0}, count).data());
      }
    }
  }

  void remove() const {
    for (std::size_t first = 0; first < shapes_.size(); first += block_shapes) {
      std::filesystem::remove(path(first));
    }
  }

 private:
  std::size_t size(std::size_t first) const {
    return std::min(block_shapes, shapes_.size() - first);
  }
  Path path(std::size_t first) const {
    return parts_ / fmt::format("labels_{}_{:07}.h5", checksum_.substr(0, 12), first);
  }

  void compute(std::size_t first, const Path& target) const {
    const auto labels = parallel_map(size(first), [&](std::size_t i) {
      Random random(settings_.seed, first + i);
      return settings_.labeller.label(shapes_[first + i], settings_.reduced_area, random);
    });
    Hdf5File file(target, Hdf5File::Mode::create);
    file.set_format("mlarm data set part", data_set_version);
    for (std::size_t k = 0; k < settings_.labeller.layouts.size(); ++k) {
      const LabelLayout& layout = settings_.labeller.layouts[k];
      const auto count = Index(labels.size());
      Rows rows(Index(layout.slices) * count, layout.width);
      for (Index row = 0; row < rows.rows(); ++row)
        rows.row(row) = labels[row % count][k].row(row / count);
      if (!rows.allFinite())
        throw std::runtime_error("a label of '" + layout.name + "' is not finite");
      file.write(layout.name, {layout.slices, labels.size(), layout.width}, rows.data());
    }
    file.flush();
  }

  const DatagenSettings& settings_;
  const std::vector<Curve>& shapes_;
  Path parts_;
  std::string checksum_;
};

void write_data_set(const Path& path, const DatagenSettings& settings, const Library& library,
                    const LabelBlocks& labels) {
  Hdf5File file(path, Hdf5File::Mode::create);
  file.set_format(data_set_format, data_set_version);
  file.set_text("kind", settings.kind);
  file.set_text("config", settings.source.text());
  file.set_text("checksum", labels.checksum());
  file.set_number("reduced_area", settings.reduced_area);
  const std::size_t count = library.shapes().size();
  const auto points = std::size_t(settings.labeller.points);
  file.create<double>("shapes", {count, points, 2}, {std::min(count, block_shapes), points, 2});
  write_fields(file, "shapes", library.shapes());
  for (const char* name : {"stretch", "role"}) file.create<std::int64_t>(name, {count}, {count});
  file.write("stretch", {count}, library.stretches().data());
  file.write("role", {count}, library.roles().data());
  labels.copy_into(file);
  file.flush();
}

}  // namespace

void generate_data_set(const DatagenSettings& settings, const DatagenOutput& output) {
  prepare_output(output.file, output.overwrite);
  std::vector<Stretch> flagged;
  for (const Path& run : settings.flagged_runs)
    flagged.push_back({RunReader(run).flagged_shapes()});
  const Path parts = output.parts.empty() ? Path(output.file.string() + ".parts") : output.parts;
  prepare_output(parts / "lock", true);
  const FileLock lock(parts / "lock", FileLock::IfBusy::refuse);

  Library library(settings);
  if (settings.couette.shapes > 0) {
    library.collect("couette", couette_source(settings, parts), settings.couette.shapes);
  }
  library.collect("random_flows", random_flow_source(settings), settings.random_flows.shapes);
  for (const Stretch& stretch : flagged) library.add(stretch, false, SIZE_MAX);
  const auto held_out = std::ranges::count(library.roles(), std::int64_t(Role::held_out));
  fmt::print("{} distinct shapes of {} seen; {} held out\n", library.shapes().size(),
             library.offered(), held_out);
  if (held_out == 0) {
    settings.source.refuse("", "too few stretches to hold one out; ask for more shapes");
  }

  const LabelBlocks labels(settings, library.shapes(), parts);
  labels.compute_missing();
  write_atomically(output.file,
                   [&](const Path& path) { write_data_set(path, settings, library, labels); });
  labels.remove();
  if (output.parts.empty()) std::filesystem::remove_all(parts);
  fmt::print("wrote {}\n", output.file.string());
}

}  // namespace mlarm
