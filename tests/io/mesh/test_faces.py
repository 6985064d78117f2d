"""Faces and lines of OBJ, OFF, PLY and STL, against closed forms."""
import struct
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import tap
from cli import CASES, field, info, run
from models import CORNERS, STRIP, TRIANGLES

CUBE = "".join("v {} {} {}\n".format(*corner) for corner in CORNERS)
FACES = "".join("f {} {} {}\n".format(*triangle) for triangle in TRIANGLES + 1)


def write(name, text):
    Path(name).write_text(text)
    return name


def save(name, vertices, faces):
    rows = [" ".join(map(repr, map(float, vertex))) for vertex in vertices]
    if name.endswith("obj"):
        return write(name, "".join(f"v {row}\n" for row in rows) + "".join(
            "f " + " ".join(str(index + 1) for index in face) + "\n" for face in faces))
    header = f"OFF\n{len(rows)} {len(faces)} 0" if name.endswith("off") else (
        f"ply\nformat ascii 1.0\nelement vertex {len(rows)}\n"
        + "".join(f"property double {axis}\n" for axis in "xyz")
        + f"element face {len(faces)}\nproperty list int int vertex_index\nend_header")
    lists = [" ".join(map(str, [len(face), *face])) for face in faces]
    return write(name, "\n".join([header, *rows, *lists]))


def value_at(source, name, point, *options):
    bounds = ",".join(map(str, [*point, *np.add(point, 1)]))
    return field(source, name, "--float64", "--bounds", bounds, "--spacing", 0.5, *options).flat[0]


def warnings(source, *options):
    return run("info", source, "--grid", 8, *options).stderr


def star(random, low, high):
    count = random.integers(6, 16)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.8, count)) / count
    angles -= angles[0]
    return random.uniform(low, high, count)[:, None] * np.c_[np.cos(angles), np.sin(angles)]


def prism_distance(rings, height, points):
    flat, inside, nearest = points[:, :2], np.zeros(len(points), bool), np.inf
    for ring in rings:
        for a, b in zip(ring, np.roll(ring, -1, 0)):
            along = np.clip((flat - a) @ (b - a) / ((b - a) @ (b - a)), 0, 1)
            nearest = np.minimum(
                nearest, np.linalg.norm(flat - a - along[:, None] * (b - a), axis=1)
            )
            left = (b - a)[0] * (flat - a)[:, 1] > (b - a)[1] * (flat - a)[:, 0]
            inside ^= ((a[1] > flat[:, 1]) != (b[1] > flat[:, 1])) & (left == (b[1] > a[1]))
    beyond = np.c_[np.where(inside, -nearest, nearest), abs(points[:, 2] - height / 2) - height / 2]
    return -np.minimum(beyond.max(1), 0) - np.linalg.norm(np.maximum(beyond, 0), axis=1)


def test_random_prisms():
    """Every other one has a hole, which its caps reach along a doubled edge."""
    random = np.random.default_rng(3)
    nodes = np.stack(np.meshgrid(*[np.linspace(-4, 4, 17)] * 3, indexing="ij")[::-1], -1)
    for trial in range(30):
        rings = [star(random, 0.5, 4)]
        if trial % 2:
            rings = [star(random, 2, 4), np.roll(star(random, 0.3, 1.2)[::-1], 1, 0)]
        flat, height = np.concatenate(rings), random.uniform(1, 3)
        count, outer = len(flat), len(rings[0])
        loops = [list(range(outer)), list(range(outer, count))][:len(rings)]
        cap = loops[0] + ([0, *loops[1], outer] if trial % 2 else [])
        faces = [cap[::-1], [index + count for index in cap]]
        faces += [[a, b, b + count, a + count] for loop in loops
                  for a, b in zip(loop, np.roll(loop, -1))]
        faces = [np.roll(face, random.integers(99)) for face in faces]
        turn = Rotation.random(random_state=random)
        vertices = turn.apply(np.r_[np.c_[flat, [0] * count], np.c_[flat, [height] * count]])
        name = save("a." + ["obj", "off", "ply"][trial % 3], vertices, faces)
        found = field(name, "exact-signed", "--float64", "--bounds", "-4,-4,-4,4,4,4",
                      "--spacing", 0.5)
        exact = prism_distance(rings, height, turn.inv().apply(nodes.reshape(-1, 3)))
        assert abs(found.ravel() - exact).max() < 1e-9, trial


def test_cases():
    solids = CASES / "solids"
    lines = (solids / "prism-concave.obj").read_text().splitlines()
    for start in range(6):
        turned = ["f " + " ".join(np.roll(line.split()[1:], start)) if line[0] == "f" else line
                  for line in lines]
        found = value_at(write("a.obj", "\n".join(turned)), "exact-signed", [1.4, 1.4, 1])
        assert abs(found + 0.4) < 1e-9
    for name in ("cube-continued-lines.obj", "cube-strips.ply"):
        assert abs(value_at(solids / name, "exact-signed", [0.5] * 3) - 0.5) < 1e-9
        assert "warning" not in warnings(solids / name)
    assert value_at(solids / "cloud-normal_x.ply", "inside", [0.5] * 3) == 1


def test_bent_faces_with_two_sides():
    random = np.random.default_rng(4)
    quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
    vertices = CORNERS + random.uniform(-0.15, 0.15, (8, 3))
    one = field(save("a.obj", vertices, quads), "exact-signed", "--grid", 12)
    backs = [np.roll(quad[::-1], 2 * (i % 2)) for i, quad in enumerate(quads)]
    two = field(save("b.obj", vertices, quads + backs), "exact-signed", "--grid", 12)
    assert one.max() > 0.3 and abs(one - two).max() < 1e-6


def test_obj_statements():
    text = CUBE.replace("v 1.0 1.0 1.0", "mtllib C:\\maps\\\nv 1.0\\\n1.0 \\ \n 1.0") + FACES
    assert abs(value_at(write("a.obj", text), "exact-signed", [0.5] * 3) - 0.5) < 1e-9
    assert not warnings(write("a.obj", CUBE + FACES + "l 1 2 4 3 1\nv 9 9 9\n"))
    assert info("a.obj")["high"] == [1, 1, 1]
    for more, words in (("v 9 9 9\nl 1 -1", "1 loose line or point, which was left out"),
                        ("p 1 2", "--as points"), ("l 1 99", "vertices that the file lacks"),
                        ("surf 0 1 0 1 1 2 3 4", "NURBS"),
                        ("v 4 3 0\nv 2 -2 0\nv 4 0 0\nf 1 11 9 10 3", "crosses itself")):
        assert words in warnings(write("a.obj", CUBE + FACES + more)), more
    assert "8 points but 1 normals" in warnings(write("a.obj", CUBE + "vn 0 0 1"))


def test_lines():
    """Edges in any order and direction make curves with holes; in space they stay lines."""
    corners = [(0, 0), (9, 0), (9, 9), (0, 9), (3, 3), (6, 3), (6, 6), (3, 6)]
    text = "".join(f"v {x} {y} 2\n" for x, y in corners) + "l 3 4\nl 1 2\nl 3 2\nl 1 4\nl 5 6 7 8 5"
    found = info(write("flat.obj", text))
    assert (found["dim"], found["curves"], found["closed"]) == (2, 2, True)
    assert abs(value_at("flat.obj", "exact-signed", [4.5, 4.5]) + 1.5) < 1e-9
    assert abs(value_at("flat.obj", "exact-signed", [1, 4.5]) - 1) < 1e-9
    assert info("flat.obj", "--as", "points")["points"] == 8
    assert info("flat.obj", "--dim", 3)["dim"] == 3
    write("wire.obj", "v 0 0 0\nv 0 0 8\nv 3 0 8\nv 5 5 5\nl 1 2 3")
    write(
        "wire.ply",
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
        "property float z\nelement edge 2\nproperty int vertex1\nproperty int vertex2\n"
        "end_header\n0 0 0\n0 0 8\n3 0 8\n5 5 5\n0 1\n1 2\n",
    )
    for name in ("wire.obj", "wire.ply"):
        for point, distance in (([1, 0, 3.3], 1), ([5, 5, 4], 1), ([1.7, 0.5, 8], 0.5)):
            assert abs(value_at(name, "exact", point, "--sources", "subcell") - distance) < 1e-3


def test_binary_strips():
    strips = STRIP[:8] + [-1] + STRIP[6:]
    Path("a.ply").write_bytes(
        b"ply\nformat binary_little_endian 1.0\nelement vertex 8\nproperty float x\n"
        b"property float y\nproperty float z\nelement tristrips 1\n"
        b"property list int int vertex_indices\nend_header\n"
        + CORNERS.tobytes() + np.array([len(strips), *strips], "<i4").tobytes())
    found = info("a.ply")
    assert found["closed"] and found["triangles"] == 12 and not found["guesses"], found


def test_counts_that_are_wrong():
    facets = b"".join(bytes(12) + CORNERS[each].tobytes() + bytes(2) for each in TRIANGLES)
    Path("a.stl").write_bytes(bytes(84) + facets)
    assert info("a.stl")["triangles"] == 12 and not warnings("a.stl")
    Path("a.stl").write_bytes(bytes(80) + struct.pack("<I", 11) + facets)
    assert "rest was left out" in warnings("a.stl")
    for name in ("a.off", "a.ply"):
        write(name, Path(save(name, CORNERS, TRIANGLES)).read_text().replace(" 12", " 11"))
        assert "rest was left out" in warnings(name)


def test_a_depth_cameras_cloud():
    header = "ply\nformat ascii 1.0\nelement vertex 3\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    rows = "end_header\n0 0 0\nnan nan nan\n1 2 3\n"
    assert info(write("a.ply", header + rows))["points"] == 2
    assert "not numbers: 1" in warnings("a.ply")
    faces = "element face 1\nproperty list uchar int vertex_indices\n"
    for text in (header + faces + rows + "3 0 1 2\n", header + rows.replace("nan nan", "0 nan")):
        assert "Vertex 2" in run("info", write("a.ply", text), status=1).stderr


def test_off_dialects():
    faces = "".join("3 {} {} {} 255 0 0\n".format(*triangle) for triangle in TRIANGLES)
    corners = "".join("{} {} {} 0.5\n".format(*corner) for corner in CORNERS)
    assert info(write("a.off", "4nOFF\n3\n8\n12 0\n" + corners + faces))["high"] == [2, 2, 2]
    assert "not 3D" in run("info", write("a.off", "nOFF 2\n8 12 0\n" + corners), status=1).stderr


def test_corners_computed_twice_are_one():
    """The last point of a circle is not quite its first."""
    angles = np.linspace(0, 2 * np.pi, 8)
    vertices = np.r_[np.c_[np.cos(angles), np.sin(angles), 0 * angles], [[0, 0, 1], [0, 0, -1]]]
    faces = [face for i in range(7) for face in ([i, i + 1, 8], [i + 1, i, 9])]
    assert info(save("a.obj", vertices, faces))["closed"]


tap.main(globals())
