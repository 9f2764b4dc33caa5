#include <algorithm>

#include "geometry/polygon.hpp"
#include "import/curve_file.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

using Curves = std::vector<PointList>;
using testing::Contains;
using testing::HasSubstr;

PointList list_of(const Eigen::ArrayXcd& points) { return {points.begin(), points.end()}; }

/// In `format`, {0} is x, {1} is y and {2} the number of the point.
std::string rows(const PointList& points, const std::string& format = "{0} {1}\n") {
  std::string text;
  for (std::size_t j = 0; j < points.size(); ++j)
    text += fmt::format(fmt::runtime(format), points[j].real(), points[j].imag(), j + 1);
  return text;
}

std::string with_blank_line(std::string text, std::size_t rows_above) {
  std::size_t at = 0;
  for (; rows_above > 0; --rows_above) at = text.find('\n', at) + 1;
  return text.insert(at, "\n");
}

class TextTables : public testing::Test {
 protected:
  Curves read(const std::string& text, CurveChoice choice = {}) {
    remarks.clear();
    choice.tell = [&](const std::string& remark) { remarks.push_back(remark); };
    return parse_text_curves(text, "table", choice);
  }

  Curves read_walls(const std::string& text, bool encloses) {
    return read(text, {.walls = true, .encloses = encloses});
  }

  Random random{1};
  const PointList a = list_of(random_vesicle(random, 32));
  const PointList b = list_of(random_vesicle(random, 32) + 2);
  const PointList chamber{{0, 0}, {8, 0}, {8, 3}, {0, 3}};
  const PointList post{{2, 2}, {3, 2}, {3, 1}, {2, 1}};
  std::vector<std::string> remarks;
};

TEST_F(TextTables, OtherColumnsDoNotHideTheCurve) {
  for (const std::string& text :
       {" ,X,Y\n" + rows(a, "{2},{0},{1}\n"), " \tX\tY\n" + rows(a, "{2}\t{0}\t{1}\n"),
        ",0,1\n" + rows(a, "{2},{0},{1}\n"), "0,1\n" + rows(a, "{0},{1}\n"),
        "Y,X, \n" + rows(a, "{1},{0},{2}\n"), "\"x\" \"y\"\n" + rows(a, "\"{2}\" {0} {1}\n"),
        " ,Area,Mean,X,Y,Slice\n" + rows(a, "{2},0,9{2},{0},{1},1\n"), rows(a, "{0},{1},0\n"),
        "x,y,z\n" + rows(a, "{0},{1},2.5\n"), rows(a, "{2} {0} {1}\n"), "x (µm) y (µm)\n" + rows(a),
        "Plot of x against y\n" + rows(a, "{0},{1}\n"), "# y x\n" + rows(a, "{1} {0}\n"),
        "x,y,x_error,y_error\n" + rows(a, "{0},{1},0.1,0.1\n"), rows(a, "( {0} , {1} )\n"),
        "Position X;Position Y\n" + rows(a, "{0};{1}\n"), "[" + rows(a, "[{0}, {1}],\n") + "]"}) {
    EXPECT_EQ(read(text), Curves{a}) << text;
  }
  EXPECT_THAT([&] { read("x,y,z\n" + rows(a, "{0},{1},{0}\n")); }, is_refused_with("z varies"));
  EXPECT_THAT([&] { read("x_px,y_px,x_um,y_um\n" + rows(a, "{0},{1},{0},{1}\n")); },
              is_refused_with("table:1: several columns could be x or y"));
}

TEST_F(TextTables, SeveralCurvesAreFoundHoweverTheyAreParted) {
  const auto closed = [](PointList points) {
    points.push_back(points[0]);
    return points;
  };
  std::string side_by_side;
  for (std::size_t j = 0; j < a.size(); ++j)
    side_by_side += rows({a[j]}, "{0},{1},") + rows({b[j]}, "{0},{1}\n");
  for (const std::string& text :
       {rows(a) + rows(b), rows(a) + "\n" + rows(b), rows(a) + "# next\n" + rows(b),
        "Contour in frame 9\n" + rows(a) + "\nContour in frame 12\n" + rows(b),
        "Cell 1\n" + rows(a) + "Cell 2\n" + rows(b), "x y\n" + rows(a) + "x y\n" + rows(b),
        rows(a, "{0} {1} 1\n") + rows(b, "{0} {1} 2\n"),
        rows(a, "{0} {1} 0\n") + rows(b, "{0} {1} 0\n"),
        ",x,y\n" + rows(a, "{2},{0},{1}\n") + rows(b, "{2},{0},{1}\n"),
        "t,cell,x,y\n" + rows(a, "0,one,{0},{1}\n") + rows(b, "0,two,{0},{1}\n"),
        "first,,second,\nX,Y,X,Y\n" + side_by_side, "x1,y1,x2,y2\n" + side_by_side, side_by_side}) {
    EXPECT_EQ(read(text), (Curves{a, b})) << text;
  }
  EXPECT_EQ(read(rows(closed(a)) + rows(closed(b))), (Curves{closed(a), closed(b)}));
  EXPECT_EQ(read("X,Y,X,Y\n" + side_by_side + rows({a[0]}, "{0},{1},,\n")), (Curves{closed(a), b}));
  const std::string counted = rows(a, "{2} {0} {1}\n") + rows(b, "{2} {0} {1}\n");
  EXPECT_EQ(read(counted + counted), (Curves{a, b, a, b}));
}

TEST_F(TextTables, ABlankLineAnywhereInACurveDoesNoHarm) {
  const PointList bottle{{0, 0},     {6, 0},     {6, 0.8}, {4, 0.8},
                         {3.6, 1.5}, {2.4, 1.5}, {2, 0.8}, {0, 0.8}};
  const PointList dumbbell{{1, 1}, {0, 1}, {0, 0}, {1, 0}, {9, 0}, {10, 0}, {10, 1}, {9, 1}};
  for (const Curves& curves : {Curves{a}, Curves{a, b}, Curves{list_of(ellipse(1, 0.7, 16))}}) {
    const std::string text = rows(curves[0]) + (curves.size() > 1 ? "\n" + rows(curves[1]) : "");
    for (std::size_t row = 1; row < curves.size() * curves[0].size(); ++row) {
      EXPECT_EQ(read(with_blank_line(text, row)), curves) << row;
      EXPECT_EQ(read_walls(with_blank_line(text, row), false), curves) << row;
    }
  }
  for (const PointList& wall : {chamber, bottle, dumbbell}) {
    for (std::size_t row = 1; row < wall.size(); ++row)
      EXPECT_EQ(read_walls(with_blank_line(rows(wall), row), true), Curves{wall}) << row;
    EXPECT_EQ(read_walls(rows(wall, "{0} {1}\n\n"), true), Curves{wall});
  }
}

TEST_F(TextTables, PostsStayApartFromTheirChamberAndEachOther) {
  for (int first = 0; first < 8; ++first) {
    PointList near = post;
    std::rotate(near.begin(), near.begin() + first % 4, near.end());
    if (first >= 4) std::ranges::reverse(near);
    PointList far = post;
    for (Complex& corner : far) corner += 3;
    EXPECT_EQ(read_walls(rows(chamber) + "\n" + rows(near) + "\n" + rows(far), true),
              (Curves{chamber, near, far}));
    EXPECT_THAT(remarks, Contains(HasSubstr("read as 3 curves; the second begins at line 6")));
  }
  const PointList outer = list_of(circle(0, 2, 40));
  const PointList inner = list_of(circle(0, 1, 24).conjugate());
  EXPECT_EQ(read_walls(rows(outer) + rows(inner), true), (Curves{outer, inner}));
}

TEST_F(TextTables, RandomCellsBelowEachOtherAreToldApart) {
  for (int trial = 0; trial < 40; ++trial) {
    Curves cells;
    std::string text;
    for (int k = 0; k < 2 + trial % 3; ++k) {
      const Index points = trial % 2 == 0 ? 32 : 32 + 2 * Index(random.bits() % 20);
      cells.push_back(list_of(random_vesicle(random, points) + std::polar(0.7 * k, 1.0 * trial)));
      text += rows(cells.back()) + (trial % 4 < 2 ? "\n" : "");
    }
    const Curves found = read(text);
    const auto names_a_doubt = [](const std::string& remark) {
      return remark.find("two ways") != std::string::npos;
    };
    if (std::ranges::none_of(remarks, names_a_doubt) || trial % 4 < 2) {
      EXPECT_EQ(found, cells) << trial;
    }
  }
}

TEST_F(TextTables, AMarkOfThousandsIsReadOrItsDoubtIsNamed) {
  const Curves large{{{1200, 1200}, {1200, 2500}, {0, 800}, {0, 0}}};
  EXPECT_EQ(read("x,y\n\"1,200.0\",\"1,200.0\"\n\"1,200.0\",\"2,500.0\"\n0.0,800.0\n0.0,0.0\n"),
            large);
  EXPECT_EQ(read("1,200\t1,200\n1,200.0\t2,500\n0\t800\n0\t0\n"), large);
  EXPECT_EQ(read("1.200,0;1.200\n1.200;2.500\n0;800,0\n0;0\n"), large);
  EXPECT_EQ(read("1 200;1'200\n1\u00A0200,0;2 500\n0;800\n0;0\n"), large);
  const Curves small{{{1.2, 1.2}, {1.2, 2.5}, {3.1, 2.5}}};
  EXPECT_EQ(read("1,200;1,200\n1,200;2,500\n3,100;2,500\n"), small);
  EXPECT_EQ(read("1,200 1,2\n1,2 2,5\n3,1 2,5\n"), small);
  const std::string quoted = "\"1,200\",\"1,200\"\n\"1,200\",\"2,500\"\n\"3,100\",\"2,500\"\n";
  EXPECT_EQ(read(quoted, {.decimal = CurveChoice::Decimal::comma}), small);
  EXPECT_EQ(read(quoted, {.decimal = CurveChoice::Decimal::point})[0][2], Complex(3100, 2500));
  for (const std::string& text :
       {quoted, std::string("1,200\t1,200\n1,200\t2,500\n3,100\t2,500\n"),
        std::string("1,200;900\n0;0\n0;900\n"), std::string("1.200;900\n0;0\n0;900\n")}) {
    EXPECT_THAT([&] { read(text); }, is_refused_with("200' could have a decimal")) << text;
  }
}

TEST_F(TextTables, NoRowIsDroppedWithoutAWord) {
  const std::vector<std::string> damaged{"1.5",         "1.5 mm,2.5 mm", "1.5,",        "1..5,2..5",
                                         "$1,$2",       "n/a,2.5",       "1.5;2.5;x;y", "1.5 2",
                                         "１.５,２.５", "a,1,2"};
  for (const std::string& line : damaged) {
    for (const std::size_t row : {0, 1, 16, 32}) {
      const std::string text = rows({a.begin(), a.begin() + Index(row)}, "{0},{1}\n") + line +
                               "\n" + rows({a.begin() + Index(row), a.end()}, "{0},{1}\n");
      try {
        const Curves found = read("x,y\n" + text);
        EXPECT_TRUE(found[0].size() == a.size() + 1 || !remarks.empty()) << line << " at " << row;
      } catch (const InputError& error) {
        EXPECT_THAT(error.what(), testing::StartsWith("table:"));
      }
    }
  }
  EXPECT_EQ(read("32\n" + rows(a)), Curves{a});
  EXPECT_THAT(remarks, Contains(HasSubstr("table:1: '32' is taken as a title")));
  EXPECT_THAT(
      [&] {
        read(rows(a).insert(rows({a[0], a[1], a[2], a[3]}).size(), "lost\n"));
      },
      is_refused_with("table:5: 'lost' is not a row of numbers"));
}

TEST_F(TextTables, OctavesTextHasVariables) {
  const auto matrix = [](const std::string& name, const PointList& points) {
    return fmt::format("# name: {}\n# type: matrix\n# rows: {}\n# columns: 2\n{}\n\n", name,
                       points.size(), rows(points, " {0} {1}\n"));
  };
  const std::string text = "# Created by Octave\n# name: dt\n# type: scalar\n0.5\n\n\n" +
                           matrix("Xwalls", chamber) + matrix("other", b) + matrix("X", a);
  EXPECT_EQ(read(text), Curves{a});
  EXPECT_EQ(read(text, {.walls = true}), Curves{chamber});
  EXPECT_EQ(read(text, {.variable = "other"}), Curves{b});
  EXPECT_THAT([&] { read(text, {.variable = "Y"}); }, is_refused_with("Xwalls, other, X"));
  EXPECT_THAT([&] { read(text.substr(0, text.size() - 100)); }, is_refused_with("cut short"));
}

TEST(OtherFormats, AreNamedWithTheRemedy) {
  using namespace std::string_literals;
  const TemporaryFolder scratch;
  const std::vector<std::array<std::string, 3>> cases{
      {"chip.txt", "  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "a DXF drawing"},
      {"chip.xml", "<?xml version='1.0'?>\n<svg></svg>", "an SVG drawing"},
      {"mask", "\x89PNG\r\n\x1A\n", "a PNG image"},
      {"cell.roi", "Iout\0\xE3"s, "an ImageJ selection"},
      {"M1.rtdc", "\x89HDF\r\n\x1A\n", "an RT-DC measurement"},
      {"cells.XLSX", "PK\x03\x04", "a spreadsheet, which mlarm does not read. Save it as CSV"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { read_curves(scratch.write(each[0], each[1]), 32); },
                is_refused_with(each[0] + ": this is " + each[2]));
  }
}

}  // namespace
}  // namespace mlarm
