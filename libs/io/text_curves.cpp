#include <algorithm>
#include <map>

#include "io/point_lists.hpp"
#include "io/text.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

constexpr std::size_t longest_line = 4U << 20U;

/// Where a comma is not the separator, or is quoted, it is a decimal comma.
char separator_of(std::string_view line) {
  for (const char candidate : {';', '|'}) {
    if (line.find(candidate) != std::string_view::npos) return candidate;
  }
  const bool commas = line.find(',') != std::string_view::npos;
  const bool points = line.find('.') != std::string_view::npos;
  if (line.find('\t') != std::string_view::npos && !(commas && points)) return '\t';
  return commas ? ',' : ' ';
}

std::vector<std::string> cells_of(std::string_view line) {
  const char separator = separator_of(line);
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += letter == ',' ? '.' : letter;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  if (separator == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Gathers the rows of a text into a table of numbers.
class TextTable {
 public:
  explicit TextTable(std::string file) : file_(std::move(file)) {}

  void add(const std::vector<std::string>& cells, int line) {
    if (columns_ == 0 && !start_table(cells, line)) return;
    if (cells == header_) return;
    if (cells.size() != columns_) {
      throw InputError("{}:{}: {} columns, but the rows before have {}", file_, line, cells.size(),
                       columns_);
    }
    for (const std::size_t column : kept_) {
      const bool is_id = kept_.size() == 3 && column == kept_[0];
      push(is_id ? id_of(cells[column], line) : coordinate(cells[column], line), line);
    }
  }

  std::vector<PointList> curves(CurveChoice::Layout layout) const {
    if (values_.empty()) throw InputError("{}: no rows of x, y coordinates", file_);
    if (columns_ == 0 && stray_line_ > 0) {
      throw InputError("{}:{}: a value is not a number", file_, stray_line_);
    }
    const auto width = Index(std::max<std::size_t>(kept_.size(), 1));
    const auto table = Eigen::MatrixXd::Map(values_.data(), width, std::ssize(values_) / width);
    return curves_in_table(table.transpose(), file_,
                           named_ || !names_.empty() ? CurveChoice::Layout::rows : layout);
  }

 private:
  void push(double value, int line) {
    if (values_.size() == most_file_numbers) {
      throw InputError("{}:{}: more than the limit of {} numbers", file_, line, most_file_numbers);
    }
    values_.push_back(value);
  }

  /// Returns false for a title or a header. Lone numbers are kept in case no wider row follows.
  bool start_table(const std::vector<std::string>& cells, int line) {
    const auto numeric = [](const std::string& cell) { return parse_number(cell).has_value(); };
    if (std::ranges::count_if(cells, numeric) < 2) {
      if (header_column("x") == header_.size()) header_ = cells;
      if (std::ranges::any_of(cells, numeric)) half_numeric_ = {line, cells.size()};
      if (cells.size() == 1 && numeric(cells[0])) {
        push(*parse_number(cells[0]), line);
      } else if (!values_.empty() && stray_line_ == 0) {
        stray_line_ = line;
      }
      return false;
    }
    values_.clear();
    columns_ = cells.size();
    if (half_numeric_.second == columns_) {
      throw InputError("{}:{}: a value is not a number; if this line is a title, start it with #",
                       file_, half_numeric_.first);
    }
    choose_columns(line);
    return true;
  }

  void choose_columns(int line) {
    const std::size_t x = header_column("x");
    const std::size_t y = header_column("y");
    named_ = header_.size() == columns_ && x < columns_ && y < columns_;
    if (std::max(x, y) < header_.size() && std::max(x, y) >= columns_) {
      throw InputError("{}:{}: {} columns, but the header has {}", file_, line, columns_,
                       header_.size());
    }
    if (!named_) {
      for (std::size_t column = 0; column < columns_; ++column) kept_.push_back(column);
      return;
    }
    const std::size_t id = columns_ == 3 ? 3 - x - y : header_column("id");
    if (columns_ > 3 && id >= columns_) {
      throw InputError(
          "{}:{}: {} columns; expected x, y or id, x, y, or a header that names those three", file_,
          line, columns_);
    }
    kept_ = columns_ == 2 ? std::vector{x, y} : std::vector{id, x, y};
  }

  std::size_t header_column(const std::string& name) const {
    const auto matches = [&](const std::string& cell) {  // "x", "X" or "x (µm)"
      return lower_case(cell.substr(0, cell.find_first_of(" _[("))) == name;
    };
    return std::size_t(std::ranges::find_if(header_, matches) - header_.begin());
  }

  /// An id that is a word gets a number that no table has.
  double id_of(const std::string& cell, int line) {
    constexpr double unused = 1e200;
    const std::optional<double> value = parse_number(cell);
    if (value && std::isfinite(*value)) return *value;
    if (names_.size() > most_file_curves) {
      throw InputError("{}:{}: more than the limit of {} curves", file_, line, most_file_curves);
    }
    return names_.try_emplace(cell, unused * double(names_.size() + 1)).first->second;
  }

  double coordinate(const std::string& cell, int line) const {
    const std::optional<double> value = parse_number(cell);
    if (!value || !std::isfinite(*value)) {
      throw InputError("{}:{}: '{}' is not a finite number", file_, line, excerpt(cell));
    }
    return *value;
  }

  std::string file_;
  std::vector<std::string> header_;
  std::map<std::string, double> names_;
  std::vector<double> values_;     ///< row by row
  std::vector<std::size_t> kept_;  ///< the columns that those come from
  std::size_t columns_ = 0;
  bool named_ = false;
  std::pair<int, std::size_t> half_numeric_;  ///< line and columns of what may be a damaged row
  int stray_line_ = 0;                        ///< of text among lone numbers
};

}  // namespace

std::vector<PointList> parse_text_curves(std::string_view text, const std::string& file,
                                         const CurveChoice& choice) {
  TextTable table(file);
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.size() > longest_line)
      throw InputError("{}:{}: a line above the limit of 4 MB", file, number);
    const std::size_t comment = std::min(line.find('#'), line.size());
    for (const char* error : {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
      if (!line.substr(comment).starts_with(error)) continue;
      throw InputError("{}:{}: {} is a spreadsheet's error, not a number", file, number, error);
    }
    const std::string_view content = trimmed(line.substr(0, comment));
    if (content.empty()) continue;
    const std::vector<std::string> cells = cells_of(content);
    if (!cells.empty()) table.add(cells, number);
  }
  return table.curves(choice.layout);
}

}  // namespace mlarm
