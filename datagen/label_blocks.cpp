#include "datagen/label_blocks.hpp"

#include <fmt/format.h>

#include <map>

#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

/// One table for each layout: [slices × shapes, width].
using LabelTables = std::vector<Rows>;

LabelTables read_block(const Path& path, const std::vector<LabelLayout>& layouts) {
  const Hdf5File file(path, Hdf5File::Mode::read);
  const std::size_t count = file.extent("digest").at(0);
  LabelTables tables;
  for (const LabelLayout& layout : layouts) {
    const auto values =
        file.read_part<float>(layout.name, {0, 0, 0}, {layout.slices, count, layout.width});
    tables.emplace_back(
        Rows::Map(values.data(), Index(layout.slices * count), Index(layout.width)));
  }
  return tables;
}

/// The slices of one shape in a table.
auto slices_of(auto& table, const LabelLayout& layout, std::size_t shape) {
  return table(Eigen::seqN(Index(shape), Index(layout.slices), table.rows() / Index(layout.slices)),
               Eigen::indexing::all);
}

}  // namespace

void KnownLabels::add(const Path& block) {
  const auto digests = Hdf5File(block, Hdf5File::Mode::read).read<std::int64_t>("digest");
  for (std::size_t row = 0; row < digests.size(); ++row)
    places.insert({digests[row], {blocks.size(), row}});
  blocks.push_back(block);
}

LabelBlocks::LabelBlocks(const DatagenSettings& settings, const std::vector<Curve>& shapes,
                         Path parts)
    : settings_(settings), shapes_(shapes), parts_(std::move(parts)) {
  constexpr int digest_digits = 15;
  std::string all = settings.source.text();
  for (const Curve& shape : shapes) {
    const std::string digest =
        sha256({reinterpret_cast<const char*>(shape.data()), shape.size() * sizeof(Complex)});
    digests_.push_back(std::stoll(digest.substr(0, digest_digits), nullptr, 16));
    all += digest;
  }
  checksum_ = sha256(all);
}

Path LabelBlocks::path(std::size_t first) const {
  return parts_ / fmt::format("labels_{}_{:07}.h5", checksum_.substr(0, 12), first);
}

std::vector<Path> LabelBlocks::paths() const {
  std::vector<Path> all;
  for (std::size_t first = 0; first < shapes_.size(); first += block_shapes)
    all.push_back(path(first));
  return all;
}

std::size_t LabelBlocks::compute_missing(const KnownLabels& known) const {
  std::size_t first = 0;
  while (first < shapes_.size() && std::filesystem::exists(path(first))) first += block_shapes;
  if (first > 0) fmt::print("resuming after {} labelled shapes\n", std::min(first, shapes_.size()));
  Progress progress("labels", double(first) / double(std::max<std::size_t>(shapes_.size(), 1)));
  std::size_t taken = 0;
  for (; first < shapes_.size(); first += block_shapes) {
    if (std::filesystem::exists(path(first))) continue;
    write_atomically(path(first),
                     [&](const Path& temporary) { taken += compute(first, known, temporary); });
    progress.update(double(first + size(first)) / double(shapes_.size()));
  }
  return taken;
}

void LabelBlocks::copy_into(Hdf5File& file) const {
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

std::size_t LabelBlocks::compute(std::size_t first, const KnownLabels& known,
                                 const Path& target) const {
  const std::vector<LabelLayout>& layouts = settings_.labeller.layouts;
  const std::size_t count = size(first);
  LabelTables tables;
  for (const LabelLayout& layout : layouts)
    tables.emplace_back(layout.slices * count, layout.width);
  std::vector<std::size_t> unknown;
  std::map<std::size_t, std::vector<std::size_t>> by_block;
  for (std::size_t i = 0; i < count; ++i) {
    const auto found = known.places.find(digests_[first + i]);
    (found == known.places.end() ? unknown : by_block[found->second.block]).push_back(i);
  }
  for (const auto& [block, members] : by_block) {
    const LabelTables stored = read_block(known.blocks[block], layouts);
    for (const std::size_t i : members) {
      const std::size_t row = known.places.at(digests_[first + i]).row;
      for (std::size_t k = 0; k < layouts.size(); ++k) {
        slices_of(tables[k], layouts[k], i) = slices_of(stored[k], layouts[k], row);
      }
    }
  }
  parallel_for(unknown.size(), [&](std::size_t j) {
    const std::size_t i = unknown[j];
    Random random(settings_.seed, digests_[first + i]);
    const auto labels =
        settings_.labeller.label(shapes_[first + i], settings_.reduced_area, random);
    for (std::size_t k = 0; k < layouts.size(); ++k)
      slices_of(tables[k], layouts[k], i) = labels[k];
  });
  Hdf5File file(target, Hdf5File::Mode::create);
  file.set_format("mlarm data set part", data_set_version);
  file.write("digest", {count}, &digests_[first]);
  for (std::size_t k = 0; k < layouts.size(); ++k) {
    if (!tables[k].allFinite())
      throw std::runtime_error("a label of '" + layouts[k].name + "' is not finite");
    file.write(layouts[k].name, {layouts[k].slices, count, layouts[k].width}, tables[k].data());
  }
  file.close();
  return count - unknown.size();
}

}  // namespace mlarm
