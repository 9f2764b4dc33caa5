#include "inference/networks/torchscript_reader.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <bit>
#include <cstring>
#include <map>
#include <memory>

// A module is a zip archive. Its data.pkl lists the parameters, and data/KEY holds the values of
// each.

namespace mlarm {
namespace {

static_assert(std::endian::native == std::endian::little, "as the modules are");

struct Unreadable {};

class Archive {
 public:
  explicit Archive(const std::string& bytes) : size_(bytes.size()) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
      zip_source_free(source);
      throw Unreadable();
    }
    const char* first = zip_get_name(zip_.get(), 0, 0);
    if (first == nullptr) throw Unreadable();
    folder_.assign(first, std::strcspn(first, "/"));
  }

  std::string read(const std::string& name) const {
    constexpr std::size_t most_compression = 16;  // weights are stored as they are
    const std::string path = folder_ + "/" + name;
    zip_stat_t entry;
    if (zip_stat(zip_.get(), path.c_str(), 0, &entry) != 0 ||
        entry.size > most_compression * size_) {
      throw Unreadable();
    }
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(zip_.get(), entry.index, 0), zip_fclose);
    std::string content(entry.size, 0);
    if (!file || zip_fread(file.get(), content.data(), entry.size) != zip_int64_t(entry.size)) {
      throw Unreadable();
    }
    return content;
  }

 private:
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
  std::size_t size_;
  std::string folder_;
};

/// The strings and integers with which the pickle rebuilds a tensor: "storage", its key and its
/// device; then its storage's size, its offset, its sizes and its strides.
struct TensorRecord {
  std::vector<std::string> texts;
  std::vector<std::uint32_t> numbers;
};

/// Reads the few opcodes of pickle's protocol 2 that Torch uses for a module of tensors.
std::map<std::string, TensorRecord> tensor_records(std::string_view pickle) {
  const auto take = [&](std::size_t count) {
    if (count > pickle.size()) throw Unreadable();
    return std::exchange(pickle, pickle.substr(count)).substr(0, count);
  };
  const auto number = [&](std::size_t bytes) {
    std::uint32_t value = 0;
    std::memcpy(&value, take(bytes).data(), bytes);
    return value;
  };
  std::map<std::string, TensorRecord> records;
  std::map<std::uint32_t, std::string> memo;
  std::string last;  // the string just read, if it was one
  TensorRecord* record = nullptr;
  int depth = 0;
  for (char code = 0; (code = take(1)[0]) != '.';) {
    if (code == 'q' || code == 'r') {
      memo[number(code == 'q' ? 1 : 4)] = last;
      continue;
    }
    last = code == 'X'                  ? std::string(take(number(4)))
           : code == 'h' || code == 'j' ? memo[number(code == 'h' ? 1 : 4)]
                                        : "";
    if (!last.empty() && depth == 1) {
      record = &records[last];
    } else if (!last.empty() && record != nullptr) {
      record->texts.push_back(last);
    } else if (code == 'K' || code == 'M' || code == 'J' || code == '\x80') {
      const std::uint32_t value = number(code == 'J' ? 4 : code == 'M' ? 2 : 1);
      if (record != nullptr) record->numbers.push_back(value);
    } else if (code == 'c') {
      take(pickle.find('\n'));
      take(pickle.find('\n', 1));
      take(1);
    } else if (code == '(' || code == 't' || code == 'u') {
      depth += code == '(' ? 1 : -1;
    } else if (std::string_view("Xhj)}QRNb\x81\x85\x86\x87\x88\x89").find(code) ==
               std::string_view::npos) {
      throw Unreadable();
    }
  }
  return records;
}

class Module {
 public:
  explicit Module(const std::string& bytes)
      : archive_(bytes), records_(tensor_records(archive_.read("data.pkl"))) {}

  /// `inputs` is 0 for any number of them.
  std::optional<Linear> linear(const std::string& name, Index inputs) const {
    if (!records_.contains(name + "_weight")) return {};
    Rows weight = tensor(name + "_weight", 2);
    const Rows bias = tensor(name + "_bias", 1);
    if (bias.cols() != weight.rows() || (inputs != 0 && weight.cols() != inputs))
      throw Unreadable();
    return Linear{std::move(weight), bias};
  }

 private:
  /// A whole storage of floats, by rows.
  Rows tensor(const std::string& name, std::size_t rank) const {
    const auto found = records_.find(name);
    if (found == records_.end()) throw Unreadable();
    const auto& [texts, numbers] = found->second;
    if (texts.size() != 3 || numbers.size() != 2 + 2 * rank) throw Unreadable();
    const std::uint64_t rows = rank == 2 ? numbers[2] : 1;
    const std::uint64_t columns = numbers[1 + rank];
    const std::string values = archive_.read("data/" + texts[1]);
    if (numbers[0] == 0 || rows * columns != numbers[0] || numbers[1] != 0 || numbers.back() != 1 ||
        values.size() != sizeof(float) * numbers[0]) {
      throw Unreadable();
    }
    Rows matrix(rows, columns);
    std::memcpy(matrix.data(), values.data(), values.size());
    return matrix;
  }

  Archive archive_;
  std::map<std::string, TensorRecord> records_;
};

}  // namespace

std::optional<Network> read_torchscript(const std::string& bytes, Activation activation) {
  try {
    const Module module(bytes);
    Network network;
    network.activation = activation;
    Index width = 0;
    while (auto layer = module.linear(fmt::format("layer{}", network.layers.size()), width)) {
      width = layer->weight.rows();
      network.layers.push_back(std::move(*layer));
    }
    if (network.layers.empty()) return {};
    network.skip = module.linear("skip", network.input_size());
    network.expand = module.linear("expand", width);
    if (network.skip && network.skip->weight.rows() != network.output_size()) return {};
    return network;
  } catch (const Unreadable&) {
    return {};
  }
}

}  // namespace mlarm
