#pragma once

#include "io/field_table.hpp"

namespace mlarm {

/// Writes `folder`/run.pvd and the VTK files that it lists: membranes, walls, and the fields on
/// `grid`, unless its side is 0.
void export_paraview(const SavedRun& run, const Selection& selection, const FieldRequest& grid,
                     const Path& folder);

/// Writes a .bin file as Ves2D does.
void export_ves2d(const SavedRun& run, const Selection& selection, const Path& out);

}  // namespace mlarm
