#ifdef MLARM_HAS_ASSIMP
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#endif

#include <cstring>
#include <iterator>
#include <span>
#include <sstream>

#include "space/meshes/mesh.hpp"
#include "support/text.hpp"

namespace mlarm::space {

#ifdef MLARM_HAS_ASSIMP

namespace {

/// Text goes through our own reader, which knows UTF-16, byte-order marks and all line ends.
std::string content_of(const Path& path, const std::string& format) {
  const std::string bytes = read_bytes(path);
  constexpr std::size_t header = 80;  // of a binary STL file; its count of faces follows
  std::uint32_t faces = 0;
  if (bytes.size() >= header + 4) std::memcpy(&faces, &bytes[header], 4);
  const bool is_binary = format == "stl" ? bytes.size() == header + 4 + 50 * std::size_t(faces)
                                         : format == "ply" && bytes.find("format binary") < 1000;
  return is_binary ? bytes : std::string(trimmed(read_text(path))) + "\n";
}

/// Assimp reads for ever in a header without an end, and allocates whatever a header counts.
void check_header(const std::string& content, const std::string& format) {
  const bool is_ply = format == "ply";
  if (!is_ply && format != "off") return;
  std::istringstream lines(content);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream stream(line.substr(0, line.find('#')));
    const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    if (is_ply && line.starts_with("end_header") && words[0] == "end_header") return;
    if (is_ply && (words.empty() || words[0] != "element")) continue;
    bool has_counts = false;
    for (const std::string& word : words) {
      const std::optional<double> count = parse_number(word);
      if (count && !(*count >= 0 && *count <= double(content.size())))
        throw InputError("is cut short, or damaged: its header counts {} items", excerpt(word));
      has_counts |= count.has_value();
    }
    if (!is_ply && has_counts) return;
  }
  throw InputError("is cut short, or no .{} file: its header has no end", format);
}

/// One of more than three corners becomes a fan about their mean. Points and lines are left out.
void add_polygon(const std::vector<Index>& corners, Mesh& mesh) {
  if (corners.size() == 3) mesh.faces.push_back({corners[0], corners[1], corners[2]});
  if (corners.size() <= 3) return;
  Vector mean = Vector::Zero();
  for (std::size_t k = 0; k < corners.size(); ++k) {
    mean += mesh.vertices[corners[k]] / double(corners.size());
    mesh.faces.push_back(
        {corners[k], corners[(k + 1) % corners.size()], std::ssize(mesh.vertices)});
  }
  mesh.vertices.push_back(mean);
}

}  // namespace

Mesh read_mesh(const Path& path) {
  const std::string suffix = lower_case(path.extension().string());
  if (suffix != ".stl" && suffix != ".obj" && suffix != ".ply" && suffix != ".off")
    throw InputError("is no mesh: the name must end in .stl, .obj, .ply or .off");
  const std::string format = suffix.substr(1);
  const std::string content = content_of(path, format);
  check_header(content, format);
  Assimp::Importer importer;  // its own triangulation would abort on a damaged file
  const aiScene* scene =
      importer.ReadFileFromMemory(content.data(), content.size(), 0, format.c_str());
  if (scene == nullptr)
    throw InputError("is damaged, or no {} file: {}", suffix, excerpt(importer.GetErrorString()));
  Mesh mesh;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    if (part->mVertices == nullptr) continue;
    const Index first = std::ssize(mesh.vertices);
    for (const aiVector3D& vertex : std::span(part->mVertices, part->mNumVertices)) {
      if (!mesh.vertices.emplace_back(vertex.x, vertex.y, vertex.z).allFinite())
        throw InputError("has a vertex that is not finite");
    }
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      std::vector<Index> corners;
      for (const unsigned corner :
           std::span(face.mIndices, face.mIndices != nullptr ? face.mNumIndices : 0)) {
        if (corner >= part->mNumVertices)
          throw InputError("has a face with a vertex that it lacks");
        corners.push_back(first + corner);
      }
      add_polygon(corners, mesh);
    }
  }
  if (mesh.faces.empty()) throw InputError("has no faces; a cloud of points is no surface");
  return mesh;
}

#else

Mesh read_mesh(const Path& /*path*/) {
  throw InputError(
      "cannot be read, since this mlarm was built without Assimp. Install libassimp-dev, or "
      "conda's assimp, and build again");
}

#endif

}  // namespace mlarm::space
