"""Seeds for the fuzzer: faces, lines, strips and scenes."""
import runpy
import zipfile
from pathlib import Path
from types import SimpleNamespace

models = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("models.py"))))


def write(seed):
    ring = "".join(f"v {x} {y} 0\n" for x, y in zip("04401331", "00441133"))
    seed("keyhole.obj").write_text(
        ring + "f 1 2 3 4 1 5 8 7 6 5\nf 4 3 2 1\nf 2 3 4 1\nl 1 7\np 1\n"
    )
    seed("lines.obj").write_text(ring + "l 1 2 3 4 1\nl 5 6\nl -1 6\nvn 0 0 1\n")
    seed("weights.off").write_text("4nOFF 3\n3 2 0\n0 0 0 1\n1 0 0 2\n0 1 1 1\n2 0 1\n2 1 2\n")

    models.posed_gltf().save(seed("posed.glb"))
    gltf = models.Gltf()
    gltf.cube(mode=5)["attributes"]["NORMAL"] = gltf.array(models.CORNERS, "i1", 1, normalized=True)
    copies = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}}
    gltf.update(extensionsRequired=["KHR_mesh_quantization"])
    gltf.update(scene=0, scenes=[{"nodes": [0]}], nodes=[
        {"children": [1], "matrix": [1, 0, 0, 0, 0] * 3 + [1]},
        {"mesh": 0, "rotation": [0, 1, 0, 0], "scale": [1, -1, 2], "extensions": copies}])
    gltf.save(seed("copies.gltf"))

    group = models.group_object(1, 'objectid="2" p:path="/b" transform="1 0 0 0 1 0 0 0 -1 5 0 0"')
    parts = {"b": models.model(models.mesh_object(2), more='unit="inch"'),
             "Metadata/model_settings.config":
             '<c><object id="1"><part id="3" subtype="a"/><volume firstid="0" lastid="1">'
             '<metadata key="volume_type"/></volume></object></c>'}
    root = models.model(group, 'objectid="1"', more='requiredextensions="p"')
    models.save_3mf(seed("stored.3mf"), root, parts, zipfile.ZIP_STORED)
    models.save_3mf(seed("packed.3mf"), root, parts)
    group = models.group_object(
        1, 'objectid="2"', 'objectid="2" transform="0 1 0 1 0 0 0 0 1 5 0 0"'
    )
    seed("group.model").write_text(models.model(models.mesh_object(2, 'type="model"') + group,
                                                'objectid="1"', more='unit="foot"'))
