#include <algorithm>
#include <charconv>
#include <cstring>

#include "import/table_curves.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

// NumPy's format: a signature, a version, the header's length, the header as a Python dictionary,
// and the raw values.

namespace mlarm {
namespace {

struct NpyHeader {
  std::string_view type;  ///< as in "<f8"
  bool fortran_order = false;
  std::vector<std::size_t> shape;
  std::string_view data;
};

NpyHeader read_npy_header(std::string_view bytes, const std::string& file) {
  const auto refuse = [&](const char* cause) { return InputError("{}: {}", file, cause); };
  if (!bytes.starts_with("\x93NUMPY") || bytes.size() < 12)
    throw refuse("not a .npy file, or cut short");
  if (bytes[6] < 1 || bytes[6] > 3) throw refuse("an unknown version of the .npy format");
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t at = start; at-- > 8;) length = length << 8U | std::uint8_t(bytes[at]);
  if (length > bytes.size() - start) throw refuse("cut short within its header");
  const std::string_view text = bytes.substr(start, length);
  const auto value_of = [&](std::string_view key, char opening, char closing) {
    const std::size_t first = text.find(opening, text.find(':', text.find(key)));
    const std::size_t last =
        first == std::string_view::npos ? first : text.find(closing, first + 1);
    if (last == std::string_view::npos) throw refuse("its header is damaged");
    return text.substr(first + 1, last - first - 1);
  };
  NpyHeader header{value_of("'descr'", '\'', '\''),
                   trimmed(value_of("'fortran_order'", ':', ',')) == "True",
                   {},
                   bytes.substr(start + length)};
  for (std::string_view rest = value_of("'shape'", '(', ')'); !(rest = trimmed(rest)).empty();) {
    std::size_t size = 0;
    if (std::from_chars(rest.begin(), rest.end(), size).ec != std::errc{})
      throw refuse("its header is damaged");
    if (header.shape.size() == 3) throw refuse("its array has more than three axes");
    header.shape.push_back(size);
    rest.remove_prefix(std::min(rest.find(','), rest.size() - 1) + 1);
  }
  return header;
}

template <typename T>
double npy_value(const char* bytes, bool swapped) {
  std::array<char, sizeof(T)> raw;
  std::memcpy(raw.data(), bytes, sizeof(T));
  if (swapped) std::ranges::reverse(raw);
  return double(std::bit_cast<T>(raw));
}

/// In the order of the file.
Eigen::VectorXd npy_values(const NpyHeader& header, const std::string& file) {
  const std::string_view kind = header.type.substr(std::min<std::size_t>(1, header.type.size()));
  const auto read = kind == "f8"   ? npy_value<double>
                    : kind == "f4" ? npy_value<float>
                    : kind == "i8" ? npy_value<std::int64_t>
                    : kind == "i4" ? npy_value<std::int32_t>
                                   : nullptr;
  if (read == nullptr) {
    throw InputError("{}: holds values of type '{}'; save real numbers, as with astype(float)",
                     file, excerpt(header.type));
  }
  double count = 1;
  for (const std::size_t size : header.shape) count *= double(size);
  if (count == 0 || header.shape.empty()) throw InputError("{}: its array is empty", file);
  if (count > most_file_numbers)
    throw InputError("{}: more than the limit of {} numbers", file, most_file_numbers);
  const std::size_t width = kind[1] - '0';
  if (header.data.size() < std::size_t(count) * width) {
    throw InputError("{}: cut short after {} of its {} numbers", file, header.data.size() / width,
                     count);
  }
  const bool swapped = header.type[0] == (std::endian::native == std::endian::little ? '>' : '<');
  return Eigen::VectorXd::NullaryExpr(
      Index(count), [&](Index j) { return read(&header.data[j * width], swapped); });
}

}  // namespace

std::vector<PointList> parse_npy_curves(std::string_view bytes, const std::string& file,
                                        const CurveChoice& choice) {
  const NpyHeader header = read_npy_header(bytes, file);
  const Eigen::VectorXd values = npy_values(header, file);
  const auto first = Index(header.shape[0]);
  const Index rest = values.size() / first;
  const Eigen::MatrixXd table = header.fortran_order
                                    ? Eigen::MatrixXd(values.reshaped(first, rest))
                                    : Eigen::MatrixXd(values.reshaped(rest, first).transpose());
  if (header.shape.size() < 3) return curves_in_table(table, file, choice);
  if (header.shape[2] != 2 || header.shape[0] > most_file_curves) {
    throw InputError(
        "{}: an array of three axes must be [curves, points, 2], with at most {} curves", file,
        most_file_curves);
  }
  std::vector<PointList> curves(first);
  for (Index i = 0; i < first; ++i) {
    for (Index j = 0; j < rest / 2; ++j) {
      curves[i].push_back(header.fortran_order ? Complex{table(i, j), table(i, rest / 2 + j)}
                                               : Complex{table(i, 2 * j), table(i, 2 * j + 1)});
    }
  }
  return curves;
}

}  // namespace mlarm
