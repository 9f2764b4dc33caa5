#pragma once

// Internal: this header may change in any release.

#include <string_view>

#include "storage/files.hpp"

// Formats that users hold curves in, but that mlarm does not read. Both functions throw an
// InputError that names the format and the remedy, and return if the file is of no such format.

namespace mlarm {

/// By the bytes that the file begins with.
void refuse_other_format(const Path& path, std::string_view start);

/// By the end of its name, for a file that has proved unreadable.
void refuse_other_suffix(const Path& path);

}  // namespace mlarm
