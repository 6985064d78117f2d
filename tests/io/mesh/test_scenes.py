"""glTF and 3MF: parts stand where their transforms put them, and what is not read is named."""
import struct
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import tap
from cli import corpus, field, info, run
from models import (CORNERS, STRIP, TRIANGLES, Gltf, group_object, mesh_object, model, posed_gltf,
                    save_3mf)


def assert_box(name, low, high, triangles=12, warning=None):
    found = info(name, "--grid", 8)
    assert found["closed"] and found["triangles"] == triangles, found
    assert "repairs" not in found["guesses"], found
    assert np.allclose([found["low"], found["high"]], [low, high], atol=1e-9), found
    said = run("info", name, "--grid", 8).stderr
    assert warning in said if warning else not said, said
    return found


def assert_refused(name, words):
    said = run("info", name, "--max-memory", "100M", status=1).stderr
    assert str(name) in said and words in said, said


def random_places(random):
    """Translation, rotation and scale, and their matrix, for three levels of an assembly."""
    for _ in range(3):
        shift, turn = random.uniform(-5, 5, 3), Rotation.random(random_state=random)
        scale = random.uniform(0.5, 2, 3) * random.choice([-1, 1], 3)
        matrix = np.eye(4)
        matrix[:3] = np.c_[turn.as_matrix() * scale, shift]
        yield dict(
            translation=list(shift), rotation=list(turn.as_quat()), scale=list(scale)
        ), matrix


def extent(matrices):
    corners = (np.linalg.multi_dot(matrices) @ np.c_[CORNERS, np.ones(8)].T)[:3]
    return corners.min(1), corners.max(1)


def test_gltf_transforms():
    random = np.random.default_rng(1)
    for trial in range(12):
        gltf = Gltf()
        gltf.cube(attributes={"POSITION": gltf.array(CORNERS, gap=4 * (trial % 3))},
                  indices=gltf.array(TRIANGLES.ravel(), random.choice(["u1", "u2", "u4"])))
        parts, matrices = zip(*random_places(random))
        gltf["nodes"] = [{**parts[2], "mesh": 0}, {**parts[0], "children": [2]},
                         {"matrix": list(matrices[1].T.ravel()), "children": [0]}]
        gltf.update(scene=1, scenes=[{}, {"nodes": [1]}])
        found = assert_box(gltf.save("a.glb" if trial % 2 else "a.gltf"), *extent(matrices))
        assert (found["format"], found["units"]) == ("gltf", "m")


def test_gltf_topologies():
    gltf = Gltf()
    cube = gltf.cube(mode=5, indices=gltf.array(STRIP, "u1"))
    assert_box(gltf.save("strip.glb"), [0] * 3, [1] * 3)
    gltf["meshes"][0]["primitives"] = [
        {**cube, "mode": 6, "indices": gltf.array(fan, "u1")}
        for fan in ([0, 2, 3, 1, 5, 4, 6, 2], [7, 6, 4, 5, 1, 3, 2, 6])]
    assert_box(gltf.save("fans.glb"), [0] * 3, [1] * 3)
    gltf["meshes"][0]["primitives"] = [{"attributes": {"POSITION": gltf.array(
        CORNERS[TRIANGLES.ravel()] * 65535 - 32768, "i2", gap=2, normalized=True)}}]
    gltf["extensionsRequired"] = ["KHR_mesh_quantization", "KHR_texture_transform"]
    assert_box(gltf.save("quantized.glb"), [-1] * 3, [1] * 3)
    for mode, ring in ((1, [0, 1, 3, 1, 2, 3, 0, 2]), (2, [0, 1, 3, 2]), (3, [0, 1, 3, 2, 0])):
        gltf["meshes"][0]["primitives"] = [
            {**cube, "mode": mode, "indices": gltf.array(ring, "u1")}
        ]
        found = info(gltf.save("lines.glb"))
        assert (found["dim"], found["curves"], found["closed"]) == (2, 1, True), found


def test_gltf_cloud():
    gltf = Gltf()
    gltf["meshes"] = [{"primitives": [{"mode": 0, "attributes": {
        "POSITION": gltf.array(CORNERS), "NORMAL": gltf.array(CORNERS - 0.5)}}]}]
    gltf["nodes"] = [{"mesh": 0, "scale": [-1, 1, 1], "rotation": [0.5] * 4}]
    found = info(gltf.save("a.glb"))
    assert found["points"] == 8 and found["has_inside"] and "repairs" not in found["guesses"], found


def test_gltf_morphs_turn_a_clouds_normals():
    fields = []
    for normals, turns in ((CORNERS - 0.5, 0 * CORNERS), (0 * CORNERS + [1, 0, 0],
                                                          2 * (CORNERS - [1.5, 0.5, 0.5]))):
        gltf = Gltf()
        gltf["meshes"] = [{"weights": [0.5], "primitives": [{
            "mode": 0, "targets": [{"NORMAL": gltf.array(turns)}],
            "attributes": {"POSITION": gltf.array(CORNERS), "NORMAL": gltf.array(normals)}}]}]
        gltf["nodes"] = [{"mesh": 0}]
        fields.append(field(gltf.save("a.glb"), "inside", "--grid", 12))
    assert fields[0].any() and np.array_equal(*fields)


def test_gltf_poses_and_copies():
    gltf = posed_gltf()
    assert_box(gltf.save("posed.glb"), [0] * 3, [2, 1, 4])
    gltf["nodes"][0]["weights"] = [0.5]
    assert_box(gltf.save("posed.glb"), [0] * 3, [3, 1, 4])
    copies = {"TRANSLATION": gltf.array([[0, 0, 0], [0, 3, 0]]),
              "SCALE": gltf.array([[1, 1, 1], [1, 1, -2]])}
    gltf["nodes"] = [{"mesh": 0, "weights": [0], "scale": [2, 2, 2],
                      "extensions": {"EXT_mesh_gpu_instancing": {"attributes": copies}}},
                     {"mesh": 0}]
    gltf["scenes"] = [{"nodes": [0]}, {"nodes": [1]}]
    assert_box(gltf.save("copies.glb"), [0, 0, -4], [2, 8, 2], 24, "default scene")


def test_gltf_buffer_files():
    gltf = Gltf()
    gltf.cube()
    Path("in").mkdir()
    Path("in/the cube.npy").write_bytes(gltf.buffer)
    Path("outside.bin").write_bytes(gltf.buffer)
    assert_box(gltf.save("in/a.gltf", "the%20cube.npy"), [0] * 3, [1] * 3)
    run("compute", "in/a.gltf", "--field", "inside", "-o", "in/the cube.npy", status=1)
    assert Path("in/the cube.npy").read_bytes() == gltf.buffer
    assert_refused(gltf.save("in/a.gltf", "../outside.bin"), "outside this file's folder")
    assert_refused(gltf.save("in/a.gltf", "gone.bin"), "“gone.bin” was not found")


def test_gltf_refusals():
    zeros = {"componentType": 5126, "type": "VEC3", "count": 10 ** 9}
    many = {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 2}}}
    for words, change in (
        ("Draco", {"extensionsRequired": ["KHR_draco_mesh_compression"]}),
        ("meshopt", {"extensionsRequired": ["EXT_meshopt_compression"]}),
        ("KHR_gaussian_splatting", {"extensionsRequired": ["KHR_gaussian_splatting"]}),
        ("version 2", {"asset": {"version": "1.0"}}),
        ("minVersion", {"asset": {"version": "2.1", "minVersion": "2.1"}}),
        ("children", {"nodes": [{"children": [1], "mesh": 0}, {"children": [0]}]}),
        ("meshes", {"nodes": [{"mesh": 1}]}),
        ("bufferViews", {"bufferViews": [{"buffer": 0, "byteLength": 95}]}),
        ("cut short", {"bufferViews": [{"buffer": 0, "byteLength": 9500}]}),
        ("limit", {"meshes": [{"primitives": [{"attributes": {"POSITION": 2}}]}]}),
        ("limit", {"nodes": [{"mesh": 0, "extensions": many}]}),
    ):
        gltf = Gltf()
        gltf.cube()
        gltf["accessors"].append(zeros)
        gltf.update(change)
        assert_refused(gltf.save("a.glb"), words)
    gltf = Gltf()
    gltf.cube(indices=gltf.array([0, 1, 8], "u1"))
    assert_refused(gltf.save("a.glb"), "indices")
    Path("a.glb").write_bytes(Path("a.glb").read_bytes()[:-9])
    assert_refused("a.glb", "cut short")


def test_3mf_ignores_what_the_standard_says_to():
    vendor = 'xmlns:v="urn:vendor"'
    cube = mesh_object(1, 'v:type="other"').replace("<vertex ", '<vertex v:x="7" ')
    item = 'v:path="/none" v:transform="2 0 0 0 2 0 0 0 2 0 0 0" objectid="1"'
    assert_box(save_3mf("a.3mf", model(cube, item, more=vendor)), [0] * 3, [1] * 3)
    group = group_object(2, 'objectid="1"').replace('id="2"', 'id="2" type="support"')
    assert_box(save_3mf("a.3mf", model(mesh_object(1) + group, 'objectid="2"')), [0] * 3, [1] * 3)


def test_3mf_transforms():
    random = np.random.default_rng(2)
    units = {"": "mm", "micron": "µm", "millimeter": "mm", "centimeter": "cm", "inch": "in",
             "foot": "ft", "meter": "m"}
    for unit, symbol in units.items():
        _, matrices = zip(*random_places(random))
        texts = [" ".join(map(str, matrix[:3].T.ravel())) for matrix in matrices]
        objects = (mesh_object(7) + mesh_object(8, corners=CORNERS + 99)
                   + group_object(2, f'objectid="7" transform="{texts[2]}"')
                   + group_object(3, f'objectid="2" transform=" {texts[1]} "'))
        root = model(
            objects, f'objectid="3" transform="{texts[0]}"', more=unit and f'unit="{unit}"'
        )
        found = assert_box(save_3mf("a.3MF", root), *extent(matrices))
        assert (found["format"], found["units"]) == ("3mf", symbol)


def test_3mf_parts():
    shift = 'transform="1 0 0 0 1 0 0 0 1 20 0 0"'
    root = model(group_object(1, 'p:path="/3D/Objects/%C3%A4 &amp; b.model" objectid="1"'),
                 'objectid="1"', f'objectid="1" {shift}', more='requiredextensions="p"')
    part = model(mesh_object(1), 'objectid="1"', more='unit="centimeter"')
    name = save_3mf("a.3mf", root, {"3d/objects/ä & b.model": part})
    assert_box(name, [0] * 3, [30, 10, 10], 24)
    text = model(mesh_object(1), 'objectid="1"')
    for data in (text.encode("utf-8-sig"), text.replace("UTF-8", "UTF-16").encode("utf-16")):
        assert_box(save_3mf("a.3mf", data), [0] * 3, [1] * 3)


def test_3mf_leaves_out_what_is_not_solid():
    both = mesh_object(1, "", np.r_[CORNERS, CORNERS + 5], np.r_[TRIANGLES, TRIANGLES + 8])
    volume = '<volume firstid="{}" lastid="{}"><metadata key="volume_type" value="{}"/></volume>'
    prusa = volume.format(0, 11, "ModelPart") + volume.format(12, 23, "ParameterModifier")
    bambu = '<part id="2" subtype="normal_part"/><part id="3" subtype="support_blocker"/>'
    group = group_object(1, 'objectid="2"', 'objectid="3"')
    for objects, name, settings in (
        (both, "Slic3r_PE_model", prusa),
        (mesh_object(2) + mesh_object(3, "", CORNERS + 5) + group, "model_settings", bambu),
        (mesh_object(2) + mesh_object(3, 'type="support"', CORNERS + 5) + group, "none", ""),
    ):
        parts = {f"Metadata/{name}.config": f'<config><object id="1">{settings}</object></config>'}
        assert_box(save_3mf("a.3mf", model(objects, 'objectid="1"'), parts), [0] * 3, [1] * 3,
                   warning="modifiers")
    beams = '<b:beamlattice><b:beams><b:beam v1="0" v2="7"/></b:beams></b:beamlattice></mesh>'
    assert_box(save_3mf("a.3mf", model(mesh_object(1).replace("</mesh>", beams), 'objectid="1"')),
               [0] * 3, [1] * 3, warning="Beam lattices")


def test_3mf_refusals():
    item, cube = 'objectid="1"', mesh_object(1)
    doubling = "".join(group_object(i + 1, *[f'objectid="{i}"'] * 2) for i in range(1, 40))
    for words, root in (
        ("beamlattice", model(cube, item, more='requiredextensions="p b"')),
        ("unit=“yard”", model(cube, item, more='unit="yard"')),
        ("nothing to build", model(cube)),
        ("lacks object 2", model(cube, 'objectid="2"')),
        ("lacks its part", model(cube, item + ' p:path="/b.model"')),
        ("transform=", model(cube, item + ' transform="1 0 0"')),
        ("v3=“8”", model(mesh_object(1, triangles=[[0, 1, 8]]), item)),
        ("contains itself", model(group_object(1, item), item)),
        ("limit", model(cube + doubling, 'objectid="40"')),
        ("nested", model("<a>" * 99 + "</a>" * 99, item)),
        ("too long", model(cube, item, more=" ".join(f'a{i}=""' for i in range(20000)))),
        ("DOCTYPE", '<!DOCTYPE model [<!ENTITY a "b">]><model>&a;</model>'),
        ("line 2", model(cube, item)[:-8]),
    ):
        assert_refused(save_3mf("a.3mf", root), words)
    Path("a.3mf").write_bytes(Path("a.3mf").read_bytes()[:-40])
    assert_refused("a.3mf", "cut short")


def test_3mf_cannot_expand_past_the_limit():
    root = model(mesh_object(1) + " " * (65 << 20), 'objectid="1"')
    assert_refused(save_3mf("a.3mf", root), "expands past the limit")
    understated = Path("a.3mf").read_bytes().replace(struct.pack("<I", len(root)), b"\0\4\0\0")
    Path("a.3mf").write_bytes(understated)
    assert_refused("a.3mf", "expands past the limit")


def test_corpus():
    """Against the box that the Duck's accessor states, and the same part exported as STL."""
    duck = info(corpus("practice", "Duck.glb"))
    assert duck["closed"] and duck["triangles"] == 4212
    assert np.allclose(duck["low"] + duck["high"],
                       [-0.692985, 0.0992937, -0.613282, 0.961799, 1.6397, 0.539252], atol=1e-5)
    grid = ("--bounds", "-2.6,-1.4,-0.13,2.6,1.4,1.5", "--spacing", 0.11)
    ours = field(corpus("practice", "featuretype.3MF"), "exact-signed", *grid)
    assert (
        abs(ours - field(corpus("meshes", "featuretype.STL"), "exact-signed", *grid)).max() < 0.01
    )
    assert ours.max() > 0.3


tap.main(globals())
