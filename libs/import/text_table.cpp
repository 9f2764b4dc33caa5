#include "import/text_table.hpp"

#include <algorithm>
#include <map>

#include "import/table_curves.hpp"
#include "import/text_header.hpp"
#include "import/text_numbers.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

bool is_numeric(const std::string& cell) { return cell_number(cell).has_value(); }

std::size_t numbers_in(const TextLine& line) {
  return std::ranges::count_if(line.cells, is_numeric);
}

bool starts_with_word(const TextLine& line) {
  const std::string& cell = line.cells[0];
  return !cell.empty() && !is_numeric(cell) &&
         (is_letter(cell[0]) || cell[0] == '%' || cell[0] == '>');
}

/// As "Cell 2", which is as wide as a row of x and y.
bool is_numbered_title(const TextLine& line) {
  const std::string word = lower_case(line.cells[0]);
  return line.separator == ' ' && line.cells.size() == 2 && word.size() >= 3 &&
         std::ranges::all_of(word, is_letter) && !is_numeric(word) && word != "none" &&
         word != "null" && word != "missing" && word != "error" &&
         std::ranges::all_of(line.cells[1], is_digit);
}

/// Whether it is meant as a number, like "1.5 mm", "$2" or "1.2.3", whether or not it can be read.
bool is_like_a_number(const std::string& cell) {
  const auto digit = std::ranges::find_if(cell, is_digit);
  const bool full_width = cell.find("\xEF\xBC") == 0;
  return full_width || (digit != cell.end() && std::none_of(cell.begin(), digit, is_letter));
}

/// pandas names its columns 0 and 1 unless it is told otherwise. If no column of row numbers comes
/// first, that header looks like a point, but it lies far from the points below it, and they all
/// have fractions.
bool is_header_from_pandas(const TextLine& line, TextLines below) {
  constexpr int rows_to_see = 8;
  if (line.cells == std::vector<std::string>{"", "0", "1"}) return true;
  if (line.number != 1 || line.text != "0,1") return false;
  PointList points;
  while (points.size() < rows_to_see) {
    const std::optional<TextLine> row = below.next();
    if (!row || row->cells.size() != 2 || std::ranges::count(row->text, '.') != 2) return false;
    points.emplace_back(cell_number(row->cells[0]).value_or(0),
                        cell_number(row->cells[1]).value_or(0));
  }
  return magnitude(points[0] - Complex(0, 1)) > 3 * magnitude(points[1] - points[0]);
}

/// The lines above the first row of a table.
struct Preamble {
  std::optional<TextLine> header;
  std::vector<TextLine> with_numbers;  ///< titles that could be taken for rows
  std::optional<TextLine> first_row;   ///< nothing if no line has two numbers
};

Preamble read_preamble(TextLines& lines, const std::string& file, const CurveChoice& choice) {
  constexpr std::size_t most_kept = 1000;
  Preamble found;
  while (std::optional<TextLine> line = lines.next()) {
    if (is_header_from_pandas(*line, lines)) {
      if (line->cells.size() == 2)
        choice.tell(file + ":1: '0,1' is taken as a header, not as a point");
      line->cells.end()[-2] = "x";
      line->cells.back() = "y";
    }
    bool is_row = numbers_in(*line) >= 2;
    if (is_row && starts_with_word(*line)) {  // an id, if the next line is built alike
      const std::optional<TextLine> next = TextLines(lines).next();
      is_row = !next || (next->cells.size() == line->cells.size() &&
                         numbers_in(*next) <= numbers_in(*line) + 1);
    }
    if (!is_row) {
      if (std::ranges::any_of(line->cells, is_like_a_number) &&
          found.with_numbers.size() < most_kept) {
        found.with_numbers.push_back(*line);
      }
      if (is_header(*line)) found.header = std::move(line);
      continue;
    }
    if (found.header && found.header->separator == ' ' && line->separator != ' ' &&
        found.header->cells.size() != line->cells.size()) {
      found.header.reset();  // a title such as "Plot of x against y"
    }
    if (!found.header && line->comment) {  // as NumPy writes one
      TextLine remark = split_line(*line->comment);
      remark.number = line->number - 1;
      if (is_header(remark) && remark.cells.size() == line->cells.size()) found.header = remark;
    }
    found.first_row = std::move(line);
    break;
  }
  return found;
}

/// Refuses a title that is more likely a damaged row, and names one that might be.
void check_title(const TextLine& line, std::size_t columns, const std::string& file,
                 const CurveChoice& choice) {
  const bool all_numbers = std::ranges::all_of(line.cells, is_like_a_number);
  const bool is_dated = line.text.find_first_of(":/") != std::string_view::npos;
  const bool fits = line.cells.size() == columns;
  if (fits && !is_numbered_title(line) && (numbers_in(line) > 0 || (all_numbers && !is_dated))) {
    throw InputError("{}:{}: a value is not a number; if this line is a title, start it with #",
                     file, line.number);
  }
  if (all_numbers || numbers_in(line) >= 2 || (numbers_in(line) == 1 && fits) ||
      is_numeric(line.cells[0])) {
    choice.tell(fmt::format("{}:{}: '{}' is taken as a title, not as a point", file, line.number,
                            excerpt(line.text)));
  }
}

void check_count(const std::vector<double>& values, const std::string& file, int line) {
  if (values.size() <= most_file_numbers) return;
  throw InputError("{}:{}: more than the limit of {} numbers", file, line, most_file_numbers);
}

/// A table of one column, below any titles.
std::vector<PointList> read_column(TextLines lines, const std::string& file,
                                   const CurveChoice& choice) {
  CoordinateReader reader(file, choice);
  std::vector<double> values;
  while (const std::optional<TextLine> line = lines.next()) {
    if (line->cells.size() == 1 && is_numeric(line->cells[0])) {
      reader.read(*line, 0, values);
      check_count(values, file, line->number);
    } else if (!values.empty() || std::ranges::all_of(line->cells, is_like_a_number)) {
      const bool is_title = values.empty() && line->text.find_first_of(":/-") != line->text.npos;
      if (!is_title) throw InputError("{}:{}: a value is not a number", file, line->number);
      choice.tell(fmt::format("{}:{}: this line is taken as a title", file, line->number));
    }
  }
  if (values.empty()) throw InputError("{}: no rows of x, y coordinates", file);
  reader.settle(values);
  return curves_in_table(Eigen::VectorXd::Map(values.data(), std::ssize(values)), file, choice);
}

/// Gathers the lines of a table, from its first row on.
class TextTable {
 public:
  TextTable(const Preamble& preamble, const TextLine& first_row, const std::string& file,
            const CurveChoice& choice)
      : file_(file),
        choice_(choice),
        reader_(file, choice),
        header_(preamble.header),
        columns_(first_row.cells.size()) {
    if (header_) {
      named_ = named_columns(*header_, first_row, file);
    } else if (columns_ == 3) {  // an id may be a word
      for (const std::size_t id : {0, 2}) {
        if (is_numeric(first_row.cells[id]) || is_like_a_number(first_row.cells[id])) continue;
        named_ = {{{id == 0 ? 1U : 0U, id == 0 ? 2U : 1U}}, {id}, {}, 3};
      }
    }
    if (named_) ended_.resize(named_->pairs.size());
    add_row(first_row);
  }

  void add(const TextLine& line) {
    if (line.blank_lines > 0 || line.comment) note_break(line);
    if (header_ && line.cells == header_->cells) {
      note_break(line).has_comment = true;
    } else if (is_title(line)) {
      check_title(line, columns_, file_, choice_);
      RowBreak& place = note_break(line);
      place.title = line.text;
      place.line = line.number;
    } else {
      add_row(line);
    }
  }

  std::vector<PointList> curves() {
    if (rows_ == 0) throw InputError("{}: no rows of x, y coordinates", file_);
    reader_.settle(values_);
    const auto width = Index(values_.size() / rows_);
    const Eigen::MatrixXd table =
        Eigen::MatrixXd::Map(values_.data(), width, Index(rows_)).transpose();
    if (!named_) return curves_in_table(table, file_, choice_, breaks_);
    if (named_->z && named_->ids == std::vector{*named_->z} && !could_be_ids(table.col(0))) {
      throw InputError("{}: its z varies, but a curve must lie in the plane of x and y", file_);
    }
    return curves_in_rows(table, file_, choice_, breaks_);
  }

 private:
  bool is_title(const TextLine& line) const {
    if (!starts_with_word(line) || (named_ && named_->pairs.size() > 1)) return false;
    if (named_ && named_->pairs[0].x > 0 && named_->pairs[0].y > 0 && numbers_in(line) > 0 &&
        line.separator == separator_) {
      return false;  // the word is in a column of its own
    }
    return line.cells.size() != columns_ || numbers_in(line) == 0 || is_numbered_title(line);
  }

  RowBreak& note_break(const TextLine& line) {
    if (breaks_.empty() || breaks_.back().row != rows_) breaks_.push_back({rows_, line.number});
    breaks_.back().blank_lines = std::max(breaks_.back().blank_lines, line.blank_lines);
    if (line.comment) breaks_.back().has_comment = true;
    return breaks_.back();
  }

  void add_row(TextLine line) {
    separator_ = line.separator;
    // Under a header, the last cells may be empty.
    const auto [x, y] = named_ ? named_->pairs[0] : NamedColumns::Pair{};
    const bool fits = header_ ? line.cells.size() <= named_->count &&
                                    (named_->pairs.size() > 1 || line.cells.size() == columns_ ||
                                     (named_->count > 3 && line.cells.size() > std::max(x, y)))
                              : line.cells.size() == columns_;
    if (!fits) {
      throw InputError("{}:{}: {} columns, but the rows before have {}", file_, line.number,
                       line.cells.size(), columns_);
    }
    if (named_) {
      line.cells.resize(named_->count);
      for (std::size_t k = 0; k < named_->pairs.size(); ++k) add_point(line, k);
    } else {
      for (std::size_t column = 0; column < columns_; ++column) {
        if (columns_ == 3 && column == 0 && !is_numeric(line.cells[0])) {
          values_.push_back(id_of(line, 0));
        } else {
          reader_.read(line, column, values_);
        }
      }
      ++rows_;
    }
    check_count(values_, file_, line.number);
  }

  /// Curves side by side become rows with an id. They may differ in length.
  void add_point(const TextLine& line, std::size_t pair) {
    const auto [x, y] = named_->pairs[pair];
    if (named_->pairs.size() > 1) {
      if (line.cells[x].empty() && line.cells[y].empty()) {
        if (ended_[pair] == 0) ended_[pair] = line.number;
        return;
      }
      if (ended_[pair] != 0) {
        throw InputError("{}:{}: curve {} has no point here, but goes on below", file_,
                         ended_[pair], pair + 1);
      }
      values_.push_back(2 * double(pair));  // in steps of one it could pass for a count
    }
    for (const std::size_t id : named_->ids) values_.push_back(id_of(line, id));
    reader_.read(line, x, values_);
    reader_.read(line, y, values_);
    ++rows_;
  }

  /// An id that is a word gets a number that no table has. An empty cell repeats the id above it.
  double id_of(const TextLine& line, std::size_t column) {
    constexpr double unused = 1e200;
    const std::string& cell = line.cells[column];
    if (cell.empty() && rows_ > 0 && named_)
      return values_[values_.size() - named_->ids.size() - 2];
    const std::optional<double> value = cell_number(cell);
    if (value && std::isfinite(*value)) return *value;
    if (words_.size() > most_file_curves) {
      throw InputError("{}:{}: more than the limit of {} curves", file_, line.number,
                       most_file_curves);
    }
    return words_.try_emplace(cell, unused * double(words_.size() + 1)).first->second;
  }

  const std::string& file_;
  const CurveChoice& choice_;
  CoordinateReader reader_;
  std::optional<TextLine> header_;
  std::optional<NamedColumns> named_;
  std::size_t columns_;  ///< of the first row
  char separator_ = ' ';
  std::vector<double> values_;  ///< row by row; with named columns, the ids and then x and y
  std::size_t rows_ = 0;
  std::vector<RowBreak> breaks_;
  std::vector<int> ended_;  ///< for each pair of columns, the first line where it was empty
  std::map<std::string, double> words_;
};

}  // namespace

std::vector<PointList> read_text_table(TextLines lines, const std::string& file,
                                       const CurveChoice& choice) {
  const TextLines from_start = lines;
  const Preamble preamble = read_preamble(lines, file, choice);
  if (preamble.header && !preamble.first_row)
    throw InputError("{}:{}: no rows of x, y coordinates below this header", file,
                     preamble.header->number);
  if (!preamble.first_row) return read_column(from_start, file, choice);
  for (const TextLine& title : preamble.with_numbers)
    check_title(title, preamble.first_row->cells.size(), file, choice);
  TextTable table(preamble, *preamble.first_row, file, choice);
  while (const std::optional<TextLine> line = lines.next()) table.add(*line);
  return table.curves();
}

}  // namespace mlarm
