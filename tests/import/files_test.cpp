#include <algorithm>

#include "import/curve_file.hpp"
#include "import/point_lists.hpp"
#include "tests/fuzz/readers.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

std::string table_of(const Eigen::ArrayXcd& points, const std::string& row_format) {
  std::string text;
  for (const Complex z : points) text += fmt::format(fmt::runtime(row_format), z.real(), z.imag());
  return text;
}

TEST(CurveFile, EveryWayOfSavingGivesTheSameCurve) {
  const TemporaryFolder scratch;
  Random random(1);
  const Curve curve = random_vesicle(random, 64);
  const std::string clean = table_of(curve, "{},{}\n");
  std::string decimal_commas = table_of(curve, "{};{}\r\n");
  std::ranges::replace(decimal_commas, '.', ',');
  std::string utf16 = "\xFF\xFE";
  for (const char letter : clean) utf16 += std::string{letter, '\0'};
  const Curve expected = read_curves(scratch.write("clean.csv", clean), 64)[0];
  EXPECT_LT(largest(expected - curve), 1e-5);
  for (const std::string& text :
       {"\xEF\xBB\xBFMy cell, 2 of 3\n\nx,y\n" + clean, decimal_commas, utf16,
        "y,x\n" + table_of(curve, "{1},{0}\n"), "x,note,y,id\n" + table_of(curve, "{},red,{},7\n"),
        table_of(curve, "  {:.16E}   {:.16E}\n\n"), table_of(curve, "\"{}\"\t\"{}\"\r"),
        clean + table_of(curve.head(1), "{},{}"),
        table_of(curve.head(1), "{},{}\n") + table_of(curve.tail(63).reverse(), "{},{}\n")}) {
    EXPECT_LT(largest(read_curves(scratch.write("other.csv", text), 64)[0] - expected), 1e-12)
        << text;
  }
  const std::string two = table_of(curve, "a,{},{}\n") + table_of(curve + 1, "b,{},{}\n");
  EXPECT_LT(largest(read_curves(scratch.write("two.csv", two), 64).at(1) - expected - 1), 1e-12);
}

TEST(CurveFile, FaultsAreNamedWithTheirPlace) {
  const TemporaryFolder scratch;
  const Curve unit = circle(0, 1, 21);
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no rows"},
      {"0,0\n1,0\n1,1\n", "has 3 distinct points"},
      {"0,0\n1,nan\n", "bad.csv:2: 'nan' is not a finite number"},
      {"x,y\nn/a,0\n1,0\n", "bad.csv:2: a value is not a number"},
      {"0,0\n1,0\n1\n", "bad.csv:3: 1 columns"},
      {"0,0\n#N/A,0\n1,1\n", "bad.csv:2: #N/A is a spreadsheet"},
      {table_of(unit + 0.8 * unit.square(), "{},{}\n"), "crosses itself near"},
      {table_of(unit.head(14), "{},{}\n"), "ends at point 14"},
      {"1\n2\noops\n4\n", "bad.csv:3: a value is not a number"},
      {"1 2 3 4\n5 6 7 8\n9 10 11 12\n", "3 rows and 4 columns"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { read_curves(scratch.write("bad.csv", each.first), 32); },
                is_refused_with(each.second));
  }
}

TEST(CurveFile, TooManyIdsAreRefusedNotCutOff) {
  Eigen::MatrixXd table = Eigen::MatrixXd::Zero(Index(most_file_curves) + 1, 3);
  table.col(0).setLinSpaced(0, double(most_file_curves));
  EXPECT_THAT([&] { curves_in_table(table, "many.npy", CurveChoice::Layout::rows); },
              is_refused_with("many.npy: more than the limit of 1000000 curves"));
}

TEST(Readers, TakeOrRefuseEveryKeptFuzzInput) {
  int refused = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(MLARM_SOURCE_DIR "/tests/fuzz/inputs")) {
    EXPECT_NO_THROW(refused += int(!is_readable(read_bytes(entry.path())))) << entry.path();
  }
  EXPECT_GT(refused, 0);
}

}  // namespace
}  // namespace mlarm
