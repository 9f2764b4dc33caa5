#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include "storage/files.hpp"
#include "support/error.hpp"

namespace mlarm {

/// A folder that lasts as long as a test.
class TemporaryFolder {
 public:
  TemporaryFolder() { std::filesystem::create_directories(folder_); }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  Path operator/(const std::string& name) const { return folder_ / name; }

  Path write(const std::string& name, const std::string& bytes) const {
    write_text(folder_ / name, bytes);
    return folder_ / name;
  }

 private:
  Path folder_ = Path(testing::TempDir()) / ("mlarm_test_" + std::to_string(getpid()));
};

/// Matches a callable that throws an InputError with these words in it.
inline auto is_refused_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

}  // namespace mlarm
