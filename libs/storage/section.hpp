#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "storage/files.hpp"
#include "support/error.hpp"

namespace YAML {
class Node;
}

namespace mlarm {

/// A mapping in a YAML file, read with checks. Every fault is an InputError that names the file,
/// the line and the key. A default that gets used is written back, so `text()` is the resolved
/// file.
class Section {
 public:
  /// `overrides` are KEY=VALUE, with keys such as `time.end` or `vesicles.0.angle`.
  static Section load(const Path& file, const std::vector<std::string>& overrides = {});
  static Section parse(const std::string& text, const Path& file,
                       const std::vector<std::string>& overrides = {});

  /// Refuses any other key, and suggests the nearest of these.
  void allow(const std::vector<std::string>& known) const;

  bool has(const std::string& key) const;
  bool is_list(const std::string& key) const;
  bool is_mapping(const std::string& key) const;
  std::vector<std::string> keys() const;

  // Without a default, the key is required. Numbers must be finite.
  double number(const std::string& key, std::optional<double> otherwise = {}) const;
  double positive(const std::string& key, std::optional<double> otherwise = {}) const;
  double between(const std::string& key, double low, double high,
                 std::optional<double> otherwise = {}) const;
  std::int64_t integer(const std::string& key, std::int64_t low, std::int64_t high,
                       std::optional<std::int64_t> otherwise = {}) const;
  /// Like `integer`, where the range is checked elsewhere.
  std::int64_t whole_number(const std::string& key,
                            std::optional<std::int64_t> otherwise = {}) const;
  std::string word(const std::string& key, const std::optional<std::string>& otherwise = {}) const;
  /// One of `options`, in any letter case.
  std::string choice(const std::string& key, const std::vector<std::string>& options,
                     const std::optional<std::string>& otherwise = {}) const;
  /// true or false; also yes, no, on and off.
  bool flag(const std::string& key, bool otherwise) const;
  /// A list of `count` numbers, or of any number if `count` is zero.
  std::vector<double> numbers(const std::string& key, std::size_t count = 0) const;
  std::complex<double> point(const std::string& key) const;
  /// A list of [x, y], not empty.
  std::vector<std::complex<double>> points(const std::string& key) const;
  /// A list of `count` lists, of `columns` numbers each.
  std::vector<std::vector<double>> rows(const std::string& key, std::size_t count,
                                        std::size_t columns) const;
  /// A path, relative to this file.
  Path path(const std::string& key) const;

  /// A mapping that may be absent, and is then empty.
  Section section(const std::string& key) const;
  /// A list of two values, as a mapping with the keys `0` and `1`.
  Section pair(const std::string& key) const;
  /// The same for three values.
  Section triple(const std::string& key) const;
  /// Takes over the value that another mapping has for a key, unless this one has its own.
  void inherit(const Section& from, const std::string& key) const;
  /// Whether the value is `[]`.
  bool is_empty_list(const std::string& key) const;
  /// A list of mappings, not empty.
  std::vector<Section> list(const std::string& key) const;

  /// Throws an InputError about `key`, or about this mapping if `key` is empty.
  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const;

  /// Throws an InputError with the file and line of `error.key`, which is relative to this mapping
  /// and may lead down through it, as `pillars[2].radius` does.
  [[noreturn]] void refuse_at(const KeyError& error) const;

  /// Calls `work`, and passes any KeyError that it throws to `refuse_at`.
  template <typename Work>
  auto checked(const Work& work) const {
    try {
      return work();
    } catch (const KeyError& error) {
      refuse_at(error);
    }
  }

  std::string text() const;
  const Path& file() const { return file_; }
  const std::string& name() const { return name_; }

 private:
  Section(const YAML::Node& node, Path file, std::string name);

  Section by_places(const std::string& key, std::size_t count) const;
  YAML::Node required(const std::string& key) const;
  double to_number(const std::string& key, const YAML::Node& value) const;
  std::string full_name(const std::string& key) const;

  std::shared_ptr<YAML::Node> node_;
  Path file_;
  std::string name_;
};

/// The keys, dotted, whose values differ between two YAML texts.
std::vector<std::string> differing_keys(const std::string& first, const std::string& second);

}  // namespace mlarm
