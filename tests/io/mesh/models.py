"""Writes small glTF and 3MF files, for the tests and as seeds for the fuzzer."""
import base64
import json
import struct
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

CORNERS = np.array([[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1)], "<f4")
TRIANGLES = np.array([0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                      2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5]).reshape(-1, 3)
STRIP = [6, 7, 2, 3, 1, 7, 5, 6, 4, 2, 0, 1, 4, 5]
SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"


class Gltf(dict):
    """The JSON, with one buffer that grows as arrays are added."""

    def __init__(self) -> None:
        super().__init__(asset={"version": "2.0"}, accessors=[], bufferViews=[], meshes=[])
        self.buffer = b""

    def view(self, data: bytes, **more: Any) -> int:
        self["bufferViews"].append(
            dict(buffer=0, byteOffset=len(self.buffer), byteLength=len(data), **more))
        self.buffer += data + bytes(-len(data) % 4)
        return len(self["bufferViews"]) - 1

    def array(self, values: Any, dtype: str = "f4", gap: int = 0, **more: Any) -> int:
        rows = np.array(values, "<" + dtype).reshape(len(values), -1)
        data = b"".join(b"\xff" * gap + row.tobytes() for row in rows)
        stride = {"byteStride": len(data) // len(rows)} if gap else {}
        self["accessors"].append(dict(
            bufferView=self.view(data, **stride), byteOffset=gap, count=len(rows),
            componentType=5120 + "i1 u1 i2 u2 i4 u4 f4".split().index(dtype),
            type={1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[rows.shape[1]], **more))
        return len(self["accessors"]) - 1

    def cube(self, **more: Any) -> dict:
        """Adds a mesh of the unit cube, and returns its primitive."""
        primitive = {"attributes": {"POSITION": self.array(CORNERS)},
                     "indices": self.array(TRIANGLES.ravel(), "u2"), **more}
        self["meshes"].append({"primitives": [primitive]})
        return primitive

    def save(self, name: Any, beside: str = "") -> Any:
        self["buffers"] = [{"byteLength": len(self.buffer)}]
        if str(name).endswith(".glb"):
            text = json.dumps(self).encode()
            text += b" " * (-len(text) % 4)
            chunks = (struct.pack("<I4s", len(text), b"JSON") + text
                      + struct.pack("<I4s", len(self.buffer), b"BIN") + self.buffer)
            Path(name).write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
            return name
        self["buffers"][0]["uri"] = beside or (
            "data:application/octet-stream;base64," + base64.b64encode(self.buffer).decode())
        Path(name).write_text(json.dumps(self))
        return name


def posed_gltf() -> Gltf:
    """A cube that a morph target stretches to x = 2, and whose top a joint lifts to z = 4."""
    gltf = Gltf()
    gltf["accessors"].append({"componentType": 5126, "type": "VEC3", "count": 8, "sparse": {
        "count": 4,
        "indices": {"bufferView": gltf.view(bytes([1, 3, 5, 7])), "componentType": 5121},
        "values": {"bufferView": gltf.view(np.array([[4, 0, 0]] * 4, "<f4").tobytes())}}})
    gltf.cube(targets=[{"POSITION": 0}])["attributes"].update(
        JOINTS_0=gltf.array([[0, 1, 0, 0]] * 8, "u1"),
        WEIGHTS_0=gltf.array([[255, 0, 0, 0]] * 4 + [[0, 255, 0, 0]] * 4, "u1", normalized=True))
    gltf["meshes"][0]["weights"] = [0.25]
    bound = np.stack([np.eye(4)] * 2)
    bound[1, 3, 2] = -1
    gltf["skins"] = [{"joints": [1, 2], "inverseBindMatrices": gltf.array(bound)}]
    gltf["nodes"] = [{"mesh": 0, "skin": 0, "translation": [9, 9, 9]}, {"children": [2]},
                     {"translation": [0, 0, 4]}]
    return gltf


def mesh_object(number: int, more: str = "", corners: Any = CORNERS,
                triangles: Any = TRIANGLES) -> str:
    return (f'<object id="{number}" {more}><mesh><vertices>'
            + "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*row) for row in corners)
            + "</vertices><triangles>"
            + "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*row) for row in triangles)
            + "</triangles></mesh></object>")


def group_object(number: int, *components: str) -> str:
    return (f'<object id="{number}"><components>'
            + "".join(f"<component {each}/>" for each in components) + "</components></object>")


def model(objects: str, *items: str, more: str = "") -> str:
    return (f'<?xml version="1.0" encoding="UTF-8"?>\n<model xmlns="{SCHEMAS}/core/2015/02" '
            f'xmlns:p="{SCHEMAS}/production/2015/06" xmlns:b="{SCHEMAS}/beamlattice/2017/02" '
            f"{more}><resources>{objects}</resources><build>"
            + "".join(f"<item {each}/>" for each in items) + "</build></model>")


def save_3mf(name: Any, root: Any, parts: Any = (), packing: int = zipfile.ZIP_DEFLATED) -> Any:
    with zipfile.ZipFile(name, "w", packing) as package:
        package.writestr("_rels/.rels", '<Relationships><Relationship Target="/3D/root.model" '
                         f'Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>')
        for path, text in {"3D/root.model": root, **dict(parts)}.items():
            package.writestr(path, text)
    return name
