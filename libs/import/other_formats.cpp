#include "import/other_formats.hpp"

#include <algorithm>
#include <vector>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

using namespace std::string_view_literals;

struct OtherFormat {
  const char* name;
  const char* remedy;
  std::vector<std::string_view> suffixes;
  std::vector<std::string_view> signatures = {};
};

const std::vector<OtherFormat>& other_formats() {
  constexpr const char* drawing =
      "Export the points along each closed outline as CSV, with rows of x, y and a blank line "
      "between outlines";
  constexpr const char* image =
      "Trace the outline first: in ImageJ, select it with the wand and use File > Save As > XY "
      "Coordinates";
  static const std::vector<OtherFormat> formats{
      {"a DXF drawing", drawing, {".dxf"}, {"AutoCAD Binary DXF"}},
      {"a DWG drawing", drawing, {".dwg"}},
      {"an SVG drawing", drawing, {".svg", ".svgz"}},
      {"a PDF document", drawing, {".pdf"}, {"%PDF-"}},
      {"a GDSII layout", drawing, {".gds", ".gds2"}, {"\0\x06\0\x02"sv}},
      {"a 3D model", drawing, {".stl", ".step", ".stp", ".iges", ".igs"}, {"ISO-10303-21"}},
      {"a PNG image", image, {".png"}, {"\x89PNG"}},
      {"a JPEG image", image, {".jpg", ".jpeg"}, {"\xFF\xD8\xFF"}},
      {"a TIFF image", image, {".tif", ".tiff"}, {"II*\0"sv, "MM\0*"sv}},
      {"an image", image, {".gif", ".bmp", ".webp"}, {"GIF87a", "GIF89a"}},
      {"an ImageJ selection (ROI)",
       "Open it in ImageJ, and use File > Save As > XY Coordinates to get a text file",
       {".roi"},
       {"Iout"}},
      {"an RT-DC measurement",
       "Export a contour as text: in Python, numpy.savetxt('cell.txt', "
       "dclab.new_dataset(FILE)['contour'][0])",
       {".rtdc"}},
      {"a spreadsheet", "Save it as CSV", {".xlsx", ".xls", ".ods"}},
      {"a NumPy archive", "Save the one array with numpy.save", {".npz"}},
      {"a JSON file", "Save the points as CSV, with rows of x, y", {".json", ".geojson"}},
      {"an archive, or a spreadsheet",
       "Unpack it and name a text file in it. Save a spreadsheet as CSV, and each of ImageJ's ROIs "
       "with File > Save As > XY Coordinates",
       {".zip", ".gz"},
       {"PK\x03\x04", "\x1F\x8B"}}};
  return formats;
}

[[noreturn]] void refuse_as(const OtherFormat& format, const Path& path) {
  constexpr std::array in_python{".dxf", ".svg", ".png",  ".jpg", ".tif",
                                 ".gif", ".roi", ".rtdc", ".zip"};
  if (std::ranges::count(in_python, format.suffixes[0]) == 0)
    throw InputError("{}: this is {}, which mlarm does not read. {}", path.string(), format.name,
                     format.remedy);
  throw InputError(
      "{}: this is {}, which this executable does not read. {}. Or use the Python package, where "
      "'mlarm convert' turns drawings, masks, ROIs and RT-DC files into CSV, and 'mlarm simulate' "
      "reads them",
      path.string(), format.name, format.remedy);
}

void refuse_suffix(const std::string& suffix, const Path& path) {
  for (const OtherFormat& format : other_formats()) {
    if (std::ranges::count(format.suffixes, suffix) > 0) refuse_as(format, path);
  }
}

/// A DXF file is pairs of lines, a code and a value, and opens a section in its first few.
bool begins_as_dxf(std::string_view start) {
  std::string words;
  for (const char letter : start) {
    if (letter != ' ' && letter != '\r') words += letter;
  }
  return words.find("0\nSECTION\n2\n") != std::string::npos;
}

}  // namespace

void refuse_other_suffix(const Path& path) {
  refuse_suffix(lower_case(path.extension().string()), path);
}

void refuse_other_format(const Path& path, std::string_view start) {
  if (start.starts_with("version https://git-lfs"))
    throw InputError("{}: is a Git LFS pointer, and not the file itself; run 'git lfs pull'",
                     path.string());
  if (begins_as_dxf(start)) refuse_suffix(".dxf", path);
  if (start.find("<svg") != std::string_view::npos) refuse_suffix(".svg", path);
  for (const OtherFormat& format : other_formats()) {
    const auto matches = [&](std::string_view signature) { return start.starts_with(signature); };
    if (std::ranges::none_of(format.signatures, matches)) continue;
    if (&format == &other_formats().back()) refuse_other_suffix(path);  // many formats are archives
    refuse_as(format, path);
  }
}

}  // namespace mlarm
