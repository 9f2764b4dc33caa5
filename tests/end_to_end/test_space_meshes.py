"""Meshes as shapes."""

import struct

import h5py
import numpy as np
import pytest
from scipy.spatial import ConvexHull, cKDTree
from space_cases import SEMI_AXES, SHEAR, config_of, table_of

from mlarm.space_file import refined_surface


def ball(count=1500):
    """Its faces are turned every way."""
    k = np.arange(count) + 0.5
    z = 1 - 2 * k / count
    around = np.sqrt(1 - z * z) * np.exp(1j * np.pi * (1 + 5**0.5) * k)
    points = np.column_stack([around.real, around.imag, z])
    return points, ConvexHull(points).simplices


def sausage(points):
    """It is bent so far that its centroid lies outside it."""
    angle, radius = 1.7 * points[:, 2], 1.5 + 0.55 * points[:, 0]
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 0.55 * points[:, 1]])


def ring():
    u, v = (each.ravel() for each in np.mgrid[:16, :8])
    radius = 2 + np.cos(v * np.pi / 4)
    points = np.column_stack(
        [radius * np.cos(u * np.pi / 8), radius * np.sin(u * np.pi / 8), np.sin(v * np.pi / 4)]
    )
    return points, np.column_stack(
        [(u + i) % 16 * 8 + (v + j) % 8 for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    )


def lines(start, rows):
    return "".join(start + " ".join(map(str, row)) + "\n" for row in rows)


def write_mesh(path, points, faces):
    counted = f"{lines('', points)}{lines(f'{faces.shape[1]} ', faces)}"
    ply = f"ply\nformat ascii 1.0\nelement vertex {len(points)}\n"
    ply += lines("property float ", "xyz") + f"element face {len(faces)}\n"
    facets = (
        f"facet normal 0 0 0\nouter loop\n{lines('vertex ', points[face])}endloop\nendfacet\n"
        for face in faces
    )
    texts = {
        ".obj": lines("v ", points) + lines("f ", faces + 1),
        ".off": f"OFF\n{len(points)} {len(faces)} 0\n{counted}",
        ".ply": f"{ply}property list uchar int vertex_indices\nend_header\n{counted}",
        ".stl": f"solid cell\n{''.join(facets)}endsolid cell\n",
    }
    if path.suffix == ".STL":
        triangles = (struct.pack("<12x9f2x", *points[face].ravel()) for face in faces)
        path.write_bytes(b"solid".ljust(80) + struct.pack("<I", len(faces)) + b"".join(triangles))
    else:
        path.write_text(texts[path.suffix])
    return path.name


@pytest.mark.parametrize("suffix", [".obj", ".off", ".ply", ".stl", ".STL"])
def test_a_meshed_ellipsoid_moves_as_the_ellipsoid_does(programs, suffix):
    points, faces = ball()
    name = write_mesh(programs.folder / f"egg{suffix}", points * [1.5, 1, 0.8] + [0, 0, 7], faces)
    material = {"shear_modulus": 3, "bending_rigidity": 0.1}
    meshed = table_of(programs, SHEAR, 1, capsules=[material | {"file": name}])[-1]
    exact = table_of(programs, SHEAR, 1, capsules=[material | {"semi_axes": [1.5, 1, 0.8]}])[-1]
    assert [meshed[each] / exact[each] for each in SEMI_AXES] == pytest.approx(
        [0.9987] * 3, abs=1e-3
    )
    assert (meshed["angle"], meshed["z"]) == pytest.approx((exact["angle"], 7), abs=0.05)


def test_a_shape_that_is_not_star_like(programs):
    points, faces = ball(6000)
    name = write_mesh(programs.folder / "sausage.obj", sausage(points), faces)
    table = table_of(programs, SHEAR, 1, 1e-2, rigid_bodies=[{"file": name, "scale": 2}])
    with h5py.File(programs.folder / "run.h5") as file:
        start = refined_surface(file["rigid_bodies/position"][0, 0], 500).reshape(-1, 3)
    assert cKDTree(start).query(2 * sausage(points))[0].max() < 0.03
    assert table["volume"] == pytest.approx(8 * 4 / 3 * np.pi * 0.55**2 * 1.7 * 1.5, rel=5e-3)


def test_a_mesh_that_is_no_closed_particle_is_refused_with_the_cause(programs):
    points, faces = ball(200)
    knotted = points - np.outer(2.6 * np.maximum(points[:, 2], 0) ** 3, [0, 0, 1])
    cases = {
        "has a hole": (points, faces[1:]),
        "has 1 handle": ring(),
        "has 2 separate pieces": (np.vstack([points, points + 3]), np.vstack([faces, faces + 200])),
        "more than two faces": (points, np.vstack([faces, faces[:1]])),
        "crosses itself": (knotted, faces),
        "encloses almost no volume": (points * [1, 1, 1e-4], faces),
    }
    for words, mesh in cases.items():
        body = {"file": write_mesh(programs.folder / "bad.obj", *mesh)}
        message = programs.refuse_config(config_of(SHEAR, 1, rigid_bodies=[body]))
        assert words in message and "bad.obj" in message and "rigid_bodies[0].file" in message


@pytest.mark.parametrize("suffix", [".obj", ".off", ".ply", ".stl", ".STL"])
def test_a_file_that_is_cut_short_is_refused(programs, suffix):
    path = programs.folder / write_mesh(programs.folder / f"ball{suffix}", *ball(60))
    content = path.read_bytes()
    for share in (0, *np.random.default_rng(1).uniform(0, 0.97, 12)):
        path.write_bytes(content[: int(share * len(content))])
        assert path.name in programs.refuse_config(
            config_of(SHEAR, 1, rigid_bodies=[{"file": path.name}])
        )


@pytest.mark.parametrize("suffix", [".off", ".ply"])
def test_a_header_without_an_end_or_with_too_many_items_is_refused(programs, suffix):
    path = programs.folder / write_mesh(programs.folder / f"ball{suffix}", *ball(60))
    content = path.read_text()
    cases = {
        "its header has no end": content[: content.index("60")],
        "its header counts": content.replace("60", "6000000", 1),
    }
    for words, text in cases.items():
        path.write_text(text)
        message = programs.refuse_config(config_of(SHEAR, 1, rigid_bodies=[{"file": path.name}]))
        assert words in message and path.name in message
