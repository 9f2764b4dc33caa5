#include "datagen/generate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "datagen/couette_source.hpp"
#include "datagen/label_blocks.hpp"
#include "datagen/library.hpp"
#include "datagen/random_flows.hpp"
#include "datagen/surface_library.hpp"
#include "runfile/run_file.hpp"
#include "runfile/state_io.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

constexpr const char* receipt_format = "mlarm shard 1";

void write_data_set(const Path& path, const DatagenSettings& settings, const Library& library,
                    const LabelBlocks& labels) {
  Hdf5File file(path, Hdf5File::Mode::create);
  file.set_format(data_set_format, data_set_version);
  file.set_text("kind", settings.kind);
  file.set_text("config", settings.source.text());
  file.set_text("checksum", labels.checksum());
  file.set_number("reduced_area", settings.reduced_area);
  file.set_number("reduced_area_spread", settings.reduced_area_spread);
  const std::size_t count = library.shapes().size();
  const auto points = std::size_t(settings.labeller.points);
  file.create<double>("shapes", {count, points, 2},
                      {std::min(count, LabelBlocks::block_shapes), points, 2});
  write_fields(file, "shapes", library.shapes());
  for (const char* name : {"stretch", "role"}) file.create<std::int64_t>(name, {count}, {count});
  file.write("stretch", {count}, library.stretches().data());
  file.write("role", {count}, library.roles().data());
  labels.copy_into(file);
  file.close();
}

Path parts_of(const DatagenOutput& output) {
  return output.parts.empty() ? Path(output.file.string() + ".parts") : output.parts;
}

/// A finished shard leaves this file, which lists its blocks of labels.
Path receipt_of(const DatagenSettings& settings, const Path& parts, Shard shard) {
  return parts / fmt::format("shard_{}_{}_of_{}.txt", sha256(settings.source.text()).substr(0, 12),
                             shard.index, shard.count);
}

/// Nothing if the shard has not finished, or has lost a file since.
std::optional<std::vector<Path>> blocks_of(const Path& receipt) {
  if (!std::filesystem::exists(receipt)) return {};
  std::istringstream lines(read_text(receipt));
  std::string line;
  if (!std::getline(lines, line) || line != receipt_format) return {};
  std::vector<Path> blocks;
  while (std::getline(lines, line)) {
    blocks.push_back(receipt.parent_path() / Path(line).filename());
    if (!std::filesystem::exists(blocks.back())) return {};
  }
  return blocks;
}

std::vector<Path> blocks_of_shards(const DatagenSettings& settings, const Path& parts,
                                   std::size_t shards) {
  std::vector<Path> all;
  std::vector<std::size_t> missing;
  for (std::size_t index = 0; index < shards; ++index) {
    const auto blocks = blocks_of(receipt_of(settings, parts, {index, shards}));
    if (!blocks) missing.push_back(index);
    if (blocks) all.insert(all.end(), blocks->begin(), blocks->end());
  }
  if (missing.empty()) return all;
  throw InputError(
      "{}: shard{} {} of {} {} missing for this config. Make {} with --shard {}/{}, and merge "
      "again",
      parts.string(), missing.size() > 1 ? "s" : "", fmt::join(missing, ", "), shards,
      missing.size() > 1 ? "are" : "is", missing.size() > 1 ? "each as" : "it", missing[0], shards);
}

void assemble_curves(const DatagenSettings& settings, const Path& file, const Path& parts,
                     const std::vector<Path>& of_shards) {
  std::vector<Stretch> flagged;
  for (const Path& run : settings.flagged_runs)
    flagged.push_back({RunReader(run).flagged_shapes()});
  KnownLabels known;
  for (const Path& block : of_shards) known.add(block);
  Library library(settings);
  if (settings.couette.shapes > 0) {
    library.collect("couette", couette_source(settings, parts), settings.couette.shapes);
  }
  library.collect("random_flows", random_flow_source(settings, parts),
                  settings.random_flows.shapes);
  for (const Stretch& stretch : flagged) library.add(stretch, false, SIZE_MAX);
  const auto held_out = std::ranges::count(library.roles(), std::int64_t(Role::held_out));
  fmt::print("{} distinct shapes of {} seen; {} held out\n", library.shapes().size(),
             library.offered(), held_out);
  if (held_out == 0) {
    settings.source.refuse("", "too few stretches to hold one out; ask for more shapes");
  }

  const LabelBlocks labels(settings, library.shapes(), parts);
  const std::size_t taken = labels.compute_missing(known);
  if (!of_shards.empty()) fmt::print("the shards had labelled {} of them\n", taken);
  write_atomically(file,
                   [&](const Path& path) { write_data_set(path, settings, library, labels); });
  for (const std::vector<Path>& blocks : {labels.paths(), known.blocks}) {
    for (const Path& block : blocks) std::filesystem::remove(block);
  }
}

/// With no `shards` it does all the work itself.
void assemble(const DatagenSettings& settings, const DatagenOutput& output, std::size_t shards) {
  prepare_output(output.file, output.overwrite);
  for (const Path& run : settings.flagged_runs) RunReader{run};  // refused before a folder is made
  const Path parts = parts_of(output);
  const std::vector<Path> of_shards = blocks_of_shards(settings, parts, shards);
  prepare_output(parts / "lock", true);
  const FileLock lock(parts / "lock", FileLock::IfBusy::refuse);
  if (settings.kind == "surface") {
    write_surface_data_set(settings, run_surface_cases(settings, parts), link_target(output.file));
  } else {
    assemble_curves(settings, link_target(output.file), parts, of_shards);
  }
  if (output.parts.empty()) std::filesystem::remove_all(parts);
  fmt::print("wrote {}\n", output.file.string());
}

/// Returns the files of the labels.
std::vector<Path> label_share_of_curves(const DatagenSettings& settings, const Path& parts,
                                        Shard shard) {
  constexpr double margin = 1.02;  // for the shapes that will prove duplicates of other shards'
  const auto quota = [&](std::size_t shapes, std::size_t streams) {
    return std::size_t(
        std::ceil(margin * double(shapes * shard.own_of(streams).size()) / double(streams)));
  };
  Library library(settings);
  if (const std::size_t count = quota(settings.couette.shapes, settings.couette.runs); count > 0) {
    library.collect("couette", couette_source(settings, parts, shard), count,
                    Library::Rounds::whole);
  }
  library.collect("random_flows", random_flow_source(settings, parts, shard),
                  quota(settings.random_flows.shapes, shard.count), Library::Rounds::whole);
  const LabelBlocks labels(settings, library.shapes(), parts);
  labels.compute_missing();
  fmt::print("shard {}/{} has labelled {} shapes\n", shard.index, shard.count,
             library.shapes().size());
  return labels.paths();
}

}  // namespace

void generate_data_set(const DatagenSettings& settings, const DatagenOutput& output) {
  assemble(settings, output, 0);
}

void generate_shard(const DatagenSettings& settings, const DatagenOutput& output, Shard shard) {
  prepare_output(output.file, output.overwrite);
  const Path parts = parts_of(output);
  const Path receipt = receipt_of(settings, parts, shard);
  prepare_output(receipt, true);
  const FileLock lock(Path(receipt).replace_extension("lock"), FileLock::IfBusy::refuse);
  if (blocks_of(receipt))
    return fmt::print("shard {}/{} is done already\n", shard.index, shard.count);

  const std::vector<Path> blocks = settings.kind == "surface"
                                       ? run_surface_cases(settings, parts, shard)
                                       : label_share_of_curves(settings, parts, shard);
  std::string text = std::string(receipt_format) + "\n";
  for (const Path& block : blocks) text += block.filename().string() + "\n";
  write_text(receipt, text);
}

void merge_shards(const DatagenSettings& settings, const DatagenOutput& output,
                  std::size_t shards) {
  assemble(settings, output, shards);
}

void generate_together(const DatagenSettings& settings, const DatagenOutput& output, Shard own) {
  const auto last_written = [&] {
    std::error_code missing;
    return std::filesystem::last_write_time(output.file, missing);
  };
  const auto at_start = last_written();
  // Does a task, unless another process is at it or has written the data set.
  const auto take_on = [&](const auto& task) {
    try {
      if (last_written() == at_start) task();
    } catch (const FileBusy&) {
      return;
    } catch (const std::runtime_error&) {
      if (last_written() == at_start) throw;
    }
  };
  const auto is_done = [&](std::size_t index) {
    return blocks_of(receipt_of(settings, parts_of(output), {index, own.count})).has_value();
  };
  prepare_output(output.file, output.overwrite);
  for (std::size_t turn = 0; turn < own.count; ++turn) {
    const std::size_t index = (own.index + turn) % own.count;
    take_on([&] {
      if (!is_done(index)) generate_shard(settings, output, {index, own.count});
    });
  }
  take_on([&] {
    for (std::size_t index = 0; index < own.count; ++index) {
      if (!is_done(index)) return;  // the process that is at it comes here later
    }
    merge_shards(settings, output, own.count);
  });
}

}  // namespace mlarm
