#pragma once

// Internal: this header may change in any release.

#include <array>

#include "space/surface/harmonics.hpp"
#include "storage/files.hpp"

namespace mlarm::space {

struct Mesh {
  using Face = std::array<Index, 3>;

  /// Outward for a face whose corners run counter-clockwise, and as long as its area.
  Vector area_normal(const Face& face) const {
    return (vertices[face[1]] - vertices[face[0]]).cross(vertices[face[2]] - vertices[face[0]]) / 2;
  }
  double area() const;
  double volume() const;

  std::vector<Vector> vertices;
  std::vector<Face> faces;
};

/// The triangles of an STL, OBJ, PLY or OFF file, as they stand there. Throws InputError.
Mesh read_mesh(const Path& path);

/// Joins the corners that coincide, and turns all faces outward. Throws an InputError with the
/// cause unless that gives one closed surface without handles.
Mesh closed_surface(const Mesh& triangles);

/// A point of a mesh, and the label that it is given.
struct LabelledPoint {
  Vector position;
  Label label;
};

/// Points all over a closed surface, with labels that vary smoothly and cover the sphere about
/// evenly.
std::vector<LabelledPoint> labelled_points(const Mesh& mesh, Index count);

struct MeshFit {
  Series shape;          ///< it has the mesh's volume
  double deviation = 0;  ///< the farthest that the mesh is from it
};

/// The series of the lowest degree that follows a closed surface about as well as its facets allow.
MeshFit fit_series(const Mesh& mesh);

}  // namespace mlarm::space
