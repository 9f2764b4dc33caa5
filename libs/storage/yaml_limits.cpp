#include "storage/yaml_limits.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>
#include <vector>

#include "support/error.hpp"

namespace mlarm {
namespace {

class YamlCounter final : public YAML::EventHandler {
 public:
  explicit YamlCounter(const std::string& source) : source_(source) {}

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(mark, anchor), close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& /*value*/) override {
    OnNull(mark, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!sizes_.contains(anchor))
      throw InputError("{}:{}: an alias of a value that contains it", source_, mark.line + 1);
    count(mark, sizes_[anchor].values, sizes_[anchor].depth);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Size {
    std::size_t values = 0;
    int depth = 0;
  };
  struct Open {
    YAML::anchor_t anchor;
    std::size_t values_before;
    int depth;  ///< of what it holds so far
  };

  void count(const YAML::Mark& mark, std::size_t values, int depth) {
    values_ += values;
    if (!open_.empty()) open_.back().depth = std::max(open_.back().depth, depth);
    if (values_ > most_yaml_values) {
      throw InputError("{}:{}: more than the limit of {} values", source_, mark.line + 1,
                       most_yaml_values);
    }
    if (std::ssize(open_) + depth > deepest_nesting) {
      throw InputError("{}:{}: nested deeper than the limit of {}", source_, mark.line + 1,
                       deepest_nesting);
    }
  }

  void open(const YAML::Mark& mark, YAML::anchor_t anchor) {
    count(mark, 1, 1);
    open_.push_back({anchor, values_ - 1, 0});
  }

  void close() {
    const Open last = open_.back();
    open_.pop_back();
    if (last.anchor != YAML::NullAnchor)
      sizes_[last.anchor] = {values_ - last.values_before, last.depth + 1};
    if (!open_.empty()) open_.back().depth = std::max(open_.back().depth, last.depth + 1);
  }

  const std::string& source_;
  std::size_t values_ = 0;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Size> sizes_;
};

/// Notes whether the documents that it is given hold anything.
class ContentFinder final : public YAML::EventHandler {
 public:
  void OnDocumentStart(const YAML::Mark& mark) override { start = mark.line + 1; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnAlias(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {
    has_content = true;
  }
  void OnScalar(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& /*value*/) override {
    has_content = true;
  }
  void OnSequenceStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/,
                       YAML::anchor_t /*anchor*/, YAML::EmitterStyle::value /*style*/) override {
    has_content = true;
  }
  void OnMapStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    has_content = true;
  }
  void OnSequenceEnd() override {}
  void OnMapEnd() override {}

  int start = 0;  ///< the line where the last document began
  bool has_content = false;
};

/// yaml-cpp loads the first document and ignores the rest. Empty ones, as after a last `---`, pass.
void refuse_more_documents(YAML::Parser& parser, const std::string& source) {
  constexpr int most_empty = 100;  // at a stray comma, the parser finds empty documents for ever
  ContentFinder finder;
  for (int count = 0; parser.HandleNextDocument(finder); ++count) {
    if (!finder.has_content && count < most_empty) continue;
    throw InputError(
        "{}:{}: a second YAML document begins here, and would be ignored. Remove any '---' or "
        "'...', and indent every key of the top level alike",
        source, finder.start);
  }
}

/// The parser reads to the end of a bracket before it reports any of it, in a hundred times the
/// memory. This rough count, with a margin for brackets in names, comes first.
void check_brackets(const std::string& text, const std::string& source) {
  int depth = 0;
  int line = 1;
  std::size_t commas = 0;
  bool comment = false;
  char before = '\n';
  for (const char letter : text) {
    comment = letter != '\n' && (comment || (letter == '#' && (before == ' ' || before == '\n')));
    before = letter;
    line += int(letter == '\n');
    if (comment) continue;
    depth = std::max(
        0, depth + int(letter == '[' || letter == '{') - int(letter == ']' || letter == '}'));
    commas += std::size_t(letter == ',');
    if (depth > 4 * deepest_nesting) {
      throw InputError("{}:{}: nested deeper than the limit of {}", source, line, deepest_nesting);
    }
    if (commas > most_yaml_values / 2) {
      throw InputError("{}:{}: more than the limit of {} items in lists", source, line,
                       most_yaml_values / 2);
    }
  }
}

}  // namespace

void check_yaml_limits(const std::string& text, const std::string& source) {
  check_brackets(text, source);
  std::istringstream stream(text);
  YamlCounter counter(source);
  YAML::Parser parser(stream);
  if (parser.HandleNextDocument(counter)) refuse_more_documents(parser, source);
}

}  // namespace mlarm
