#pragma once

#include "analysis/field_table.hpp"

namespace mlarm {

/// Writes `folder`/run.pvd and the VTK files that it lists: membranes, walls, and the fields on
/// `grid`, unless its side is 0.
void export_paraview(const SavedRun& run, const Selection& selection, const FieldRequest& grid,
                     const Path& folder);

/// The two layouts of Ves2D's .bin files; import/ves2d_curves.cpp gives them.
enum class Ves2dHeader { four_numbers, eight_numbers };

/// Writes a .bin file as Ves2D does.
void export_ves2d_with(Ves2dHeader header, const SavedRun& run, const Selection& selection,
                       const Path& out);

/// `export_ves2d_with` the header of four numbers.
void export_ves2d(const SavedRun& run, const Selection& selection, const Path& out);

}  // namespace mlarm
