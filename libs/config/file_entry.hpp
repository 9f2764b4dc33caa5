#pragma once

#include "import/point_lists.hpp"
#include "storage/section.hpp"

namespace mlarm {

class RunReader;

/// `keys`, with those of a config's entry that reads a file.
std::vector<std::string> with_file_keys(std::vector<std::string> keys);

/// The key `smoothing` of such an entry: nothing for `auto`, and 0 for `off`.
std::optional<double> read_smoothing(const Section& entry);

/// The frame of a run that such an entry asks for.
std::size_t frame_of_entry(const Section& entry, const RunReader& run);

/// The curves that such an entry asks for, as its file has them.
struct EntryPoints {
  std::vector<PointList> lists;
  std::vector<std::string> names;  ///< for messages
  CurveChoice choice;              ///< with what the entry's keys say
};

EntryPoints read_entry_points(const Section& entry, CurveChoice choice);

/// Calls `use(points, name)` for each curve that such an entry asks for, and gives the results.
std::vector<Curve> read_entry_curves(
    const Section& entry, bool walls,
    const std::function<Curve(const PointList&, const std::string&)>& use);

}  // namespace mlarm
