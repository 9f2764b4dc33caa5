#include "import/outlines.hpp"

#include "geometry/measures.hpp"
#include "geometry/rounding.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

enum class Tracer { four_neighbours, eight_neighbours, corners_only, marching_squares, sparse };

/// The curve as a tracer gives it on pixels of size 1.
PointList traced(const Curve& curve, Tracer tracer) {
  const auto rounded = [](Complex z) {
    return Complex(std::round(z.real()), std::round(z.imag()));
  };
  PointList points;
  const auto samples = Index(perimeter(curve) * (tracer == Tracer::sparse ? 0.3 : 100));
  for (const Complex z : evenly_spaced(resample(curve, 4096), samples)) {
    if (points.empty() || rounded(z) != points.back()) points.push_back(rounded(z));
  }
  if (points.back() == points[0]) points.pop_back();
  if (tracer == Tracer::four_neighbours || tracer == Tracer::sparse) return points;
  PointList kept{points.back()};
  for (std::size_t j = 0; j < points.size(); ++j) {
    const Complex next = points[(j + 1) % points.size()];
    if (tracer == Tracer::marching_squares) {
      kept.push_back((points[j] + next) / 2.0);
    } else if (tracer == Tracer::corners_only
                   ? cross(points[j] - kept.back(), next - points[j]) != 0
                   : magnitude(next - kept.back()) > 1.5) {
      kept.push_back(points[j]);
    }
  }
  return {kept.begin() + 1, kept.end()};
}

class Outlines : public testing::Test {
 protected:
  CurveChoice listening(std::optional<double> smoothing) {
    remarks.clear();
    return {.smoothing = smoothing,
            .tell = [&](const std::string& text) { remarks.push_back(text); }};
  }

  Curve cell(const PointList& points, std::optional<double> smoothing = {}) {
    return vesicle_outlines({points}, {"cell"}, 128, listening(smoothing))[0];
  }

  Curve wall(const PointList& points) {
    return wall_outlines({points}, {"wall"}, {}, listening({}))[0];
  }

  Random random{3};
  std::vector<std::string> remarks;
};

TEST_F(Outlines, PixelsOfAnySizeGiveTheReducedAreaOfTheCell) {
  for (const auto& [length, bound] : {std::pair(60, 0.025), {100, 0.02}, {300, 0.006}}) {
    double worst = 0;
    for (int trial = 0; trial < 30; ++trial) {
      const Curve shape = trial % 2 == 0 ? random_vesicle(random, 128)
                                         : ellipse(1, random.uniform(0.7, 0.98), 128) *
                                               std::polar(1.0, random.angle());
      const Curve exact =
          shape * double(length) + Complex(random.uniform(0, 9), random.uniform(0, 9));
      PointList points = traced(exact, Tracer(trial % 5));
      const Complex pixel = std::polar(random.log_uniform(1e-7, 1e3), trial % 3 == 0 ? 0.3 : 0);
      for (Complex& z : points) z = (z + Complex(0.37, -500)) * pixel;
      const Curve found = cell(points) / pixel - Complex(0.37, -500);
      worst = std::max(worst, std::abs(reduced_area(found) - reduced_area(exact)));
      EXPECT_LT(hausdorff_distance(outline(found), outline(exact)), 0.8) << length << " " << trial;
      EXPECT_THAT(
          remarks,
          ElementsAre(HasSubstr(fmt::format("Its reduced area is {:.3f}", reduced_area(found)))))
          << length << " " << trial;
    }
    std::cout << "perimeter of " << length << " pixels: reduced area off by " << worst << "\n";
    EXPECT_LT(worst, bound);
  }
}

TEST_F(Outlines, PixelsAreFoundInNumbersThatWereRoundedForPrinting) {
  PointList points = traced(ellipse(110, 0.8, 64) * std::polar(1.0, 0.5), Tracer::eight_neighbours);
  for (Complex& z : points)
    z = Complex(std::round(16.25 * z.real()), std::round(16.25 * z.imag())) / 100.0;
  EXPECT_NEAR(reduced_area(cell(points)), 0.8, 0.01);
  EXPECT_THAT(remarks, ElementsAre(HasSubstr("pixels of size 0.16")));
}

TEST_F(Outlines, ASpurIsLeftOutWhereverTheListBegins) {
  const PointList clean = traced(ellipse(100, 0.85, 64), Tracer::eight_neighbours);
  const Curve expected = cell(clean);
  PointList points = clean;
  points.insert(points.begin() + 1, {clean[0] + 1.0, clean[0] + 2.0, clean[0] + 1.0, clean[0]});
  for (int shift = 0; shift < 7; ++shift) {
    EXPECT_LT(hausdorff_distance(outline(cell(points)), outline(expected)), 0.02) << shift;
    EXPECT_THAT(remarks, ElementsAre(HasSubstr("points on spurs")));
    std::rotate(points.begin(), points.begin() + 1, points.end());
  }
}

TEST_F(Outlines, ASmoothOutlineStaysAsItIs) {
  for (int trial = 0; trial < 60; ++trial) {
    const Curve shape = trial % 2 == 0 ? random_vesicle(random, 64) : ellipse(1, 0.9, 64);
    const Spectrum spectrum = to_spectrum(shape * 100.0);
    const int count = 16 + trial * trial / 8;
    PointList points;
    for (int j = 0; j < count; ++j) {
      const double jitter = trial % 3 == 0 ? random.uniform(-0.2, 0.2) : 0;
      const Complex z = evaluate(spectrum, 2 * pi * (j + jitter) / count) * 1000.0;
      points.push_back(Complex(std::round(z.real()), std::round(z.imag())) / 1000.0);
    }
    const Curve untouched = cell(points, 0);
    EXPECT_EQ(largest(cell(points) - untouched), 0) << trial;
    EXPECT_THAT(remarks, IsEmpty()) << trial;
  }
}

TEST_F(Outlines, TheKeySetsTheSmoothingOrTurnsItOff) {
  const Curve exact = ellipse(100, 0.85, 128);
  EXPECT_LT(reduced_area(cell(traced(exact, Tracer::four_neighbours), 0)), 0.7);
  EXPECT_THAT(remarks, IsEmpty());
  PointList noisy(exact.begin(), exact.end());
  for (Complex& z : noisy) z *= 1 + random.uniform(-0.02, 0.02);
  EXPECT_LT(reduced_area(cell(noisy)), 0.83);
  EXPECT_THAT(remarks, ElementsAre(HasSubstr("zigzags")));
  EXPECT_NEAR(reduced_area(cell(noisy, 12)), 0.85, 0.005);
  EXPECT_THAT([&] { cell(noisy, 90); }, is_refused_with("its smoothing must be 0, or a length"));
}

TEST_F(Outlines, ATracedWallIsSmoothedButADrawnOneKeepsItsTeeth) {
  const Curve exact = ellipse(400, 0.7, 128) * std::polar(1.0, 0.2);
  const Curve found = wall(traced(exact, Tracer::four_neighbours));
  EXPECT_THAT(remarks, ElementsAre(HasSubstr("follows pixels of size 1")));
  EXPECT_NEAR(perimeter(found), 400, 1.2);
  EXPECT_LT(hausdorff_distance(found, outline(exact)), 0.5);
  for (const Tracer tracer :
       {Tracer::four_neighbours, Tracer::eight_neighbours, Tracer::marching_squares}) {
    for (const double radius : {5.0, 7.3, 9.0}) {
      const Curve post = circle({0.3, 0.1}, radius, 64);
      EXPECT_LT(hausdorff_distance(wall(traced(post, tracer)), outline(post)), 0.5) << radius;
      EXPECT_THAT(remarks, ElementsAre(HasSubstr("follows pixels"))) << radius;
    }
  }
  PointList comb{{0, 3}, {0, 0}, {1, 0}, {1, -1}, {41, -1}, {41, 3}};
  for (double x = 40; x > 0; x -= 2)
    comb.insert(comb.end(), {{x, 3}, {x, 2}, {x - 1, 2}, {x - 1, 3}});
  EXPECT_NEAR(area(wall(comb)), signed_polygon_area(comb), 0.2);
  EXPECT_THAT(remarks, ElementsAre(HasSubstr("has corners")));
}

}  // namespace
}  // namespace mlarm
