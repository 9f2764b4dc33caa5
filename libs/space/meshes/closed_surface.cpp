#include <algorithm>
#include <map>
#include <numeric>

#include "space/meshes/mesh.hpp"

namespace mlarm::space {
namespace {

/// Corners that single precision or a few printed digits have parted are one vertex again.
Mesh welded(const Mesh& mesh) {
  Eigen::AlignedBox3d box;
  for (const Mesh::Face& face : mesh.faces) {
    for (const Index corner : face) box.extend(mesh.vertices[corner]);
  }
  const double reach = 2e-6 * box.diagonal().norm();
  const Vector slant = Vector(1, std::numbers::phi, pi).normalized();  // no face is normal to it
  std::multimap<double, Index> by_height;
  Mesh result;
  const auto vertex_at = [&](const Vector& place) {
    const double height = place.dot(slant);
    for (auto other = by_height.lower_bound(height - reach);
         other != by_height.end() && other->first <= height + reach; ++other) {
      if ((result.vertices[other->second] - place).norm() <= reach) return other->second;
    }
    result.vertices.push_back(place);
    return by_height.emplace(height, std::ssize(result.vertices) - 1)->second;
  };
  for (Mesh::Face face : mesh.faces) {
    for (Index& corner : face) corner = vertex_at(mesh.vertices[corner]);
    if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0])
      result.faces.push_back(face);
  }
  return result;
}

using Edge = std::pair<Index, Index>;

Edge edge_of(const Mesh::Face& face, Index side) { return {face[side], face[(side + 1) % 3]}; }
Edge undirected(Edge edge) { return std::minmax(edge.first, edge.second); }

/// Turns each face as its neighbours are turned, and returns the number of pieces.
Index orient(Mesh& mesh, const std::map<Edge, std::vector<Index>>& faces_at) {
  std::vector<bool> is_seen(mesh.faces.size(), false);
  Index pieces = 0;
  for (Index first = 0; first < std::ssize(mesh.faces); ++first) {
    if (is_seen[first]) continue;
    ++pieces;
    is_seen[first] = true;
    for (std::vector<Index> open{first}; !open.empty();) {
      const Mesh::Face face = mesh.faces[open.back()];
      open.pop_back();
      for (Index side = 0; side < 3; ++side) {
        const Edge edge = edge_of(face, side);
        for (const Index other : faces_at.at(undirected(edge))) {
          if (is_seen[other]) continue;
          Mesh::Face& next = mesh.faces[other];
          if (edge == edge_of(next, 0) || edge == edge_of(next, 1) || edge == edge_of(next, 2))
            std::swap(next[0], next[1]);
          is_seen[other] = true;
          open.push_back(other);
        }
      }
    }
  }
  return pieces;
}

}  // namespace

double Mesh::area() const {
  double sum = 0;
  for (const Face& face : faces) sum += area_normal(face).norm();
  return sum;
}

double Mesh::volume() const {
  double sum = 0;
  for (const Face& face : faces) sum += area_normal(face).dot(vertices[face[0]] - vertices[0]) / 3;
  return sum;
}

Mesh closed_surface(const Mesh& triangles) {
  Mesh mesh = welded(triangles);
  if (mesh.faces.empty()) throw InputError("has no face with an area");
  std::map<Edge, std::vector<Index>> faces_at;
  for (Index k = 0; k < std::ssize(mesh.faces); ++k) {
    for (Index side = 0; side < 3; ++side)
      faces_at[undirected(edge_of(mesh.faces[k], side))].push_back(k);
  }
  const auto refuse_edges = [&](const char* cause, const auto& is_faulty) {
    const auto has_fault = [&](const auto& entry) { return is_faulty(entry.second.size()); };
    const auto found = std::ranges::find_if(faces_at, has_fault);
    if (found == faces_at.end()) return;
    const Vector& place = mesh.vertices[found->first.first];
    throw InputError("{}; it has {} such edges, one of them at [{:.4g}, {:.4g}, {:.4g}]", cause,
                     std::ranges::count_if(faces_at, has_fault), place.x(), place.y(), place.z());
  };
  refuse_edges("has a hole, where an edge has a face on one side only",
               [](std::size_t n) { return n == 1; });
  refuse_edges("is no simple surface, since more than two faces meet at an edge",
               [](std::size_t n) { return n > 2; });
  if (const Index pieces = orient(mesh, faces_at); pieces > 1)
    throw InputError("has {} separate pieces; give each particle a file of its own", pieces);
  const Index lack = 2 - std::ssize(mesh.vertices) + std::ssize(faces_at) - std::ssize(mesh.faces);
  if (lack % 2 != 0 || lack < 0) throw InputError("touches itself at a vertex");
  if (lack > 0)
    throw InputError("has {} handle{}, as a ring has; a particle must have none", lack / 2,
                     lack > 2 ? "s" : "");
  if (mesh.volume() < 0) {
    for (Mesh::Face& face : mesh.faces) std::swap(face[0], face[1]);
  }
  if (!(mesh.volume() > 1e-4 * std::pow(mesh.area(), 1.5)))
    throw InputError("encloses almost no volume");
  return mesh;
}

}  // namespace mlarm::space
