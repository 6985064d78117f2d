"""NIfTI against nibabel, NRRD and MetaImage against their specifications, and the limits."""
import bz2
import gzip
import zlib
from pathlib import Path

import nibabel
import numpy as np

import tap
from cli import CASES, corpus, field, info, run
from volumes import random_affine, random_mask, save_nrrd

MASK = random_mask(np.random.default_rng(0), (5, 6, 7))
PLAIN = dict(type="uchar", dimension=3, sizes="7 6 5", encoding="raw")
META = "NDims = 3\nDimSize = 7 6 5\nElementType = MET_UCHAR\n"


def assert_mask(name, mask, *options, warning=None):
    said = run("compute", name, "--field", "inside", "-o", "inside.npy", *options).stderr
    assert np.array_equal(np.load("inside.npy"), mask), name
    assert warning in said if warning else not said, said


def assert_refused(name, words, *options):
    said = run("info", name, *options, status=1).stderr
    assert name in said and words in said, said


def written(source, *options, name="out.nii", wanted="exact-signed"):
    run("compute", source, "--field", wanted, "-o", name, *options)
    return nibabel.load(name, mmap=False)


def test_nifti_layouts():
    random = np.random.default_rng(1)
    kinds = [(nibabel.Nifti1Image, "a.nii"), (nibabel.Nifti1Image, "a.nii.gz"),
             (nibabel.Nifti2Image, "b.nii"), (nibabel.Nifti2Image, "b.NII.GZ"),
             (nibabel.Nifti1Pair, "c.hdr"), (nibabel.Nifti2Pair, "d.img.gz")]
    for trial in range(36):
        kind, name = kinds[trial % 6]
        dtype = random.choice("u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split())
        mask, affine = random_mask(random), random_affine(random)
        more = [(), (1,), (3,), (1, 2), (2, 3)][trial % 5]
        plane = tuple(random.integers(size) for size in more)
        data = random.integers(0, 2, mask.T.shape + more).astype(dtype)
        data[(..., *plane)] = mask.T * random.integers(1, 100)
        header = kind.header_class(endianness=random.choice(["<", ">"]))
        header.set_data_dtype(dtype)
        image = kind(data, None, header)
        image.set_qform(affine, int(trial % 4 != 0))
        image.set_sform(affine, [2, 0, 1, 4][trial % 4])
        if trial % 7 == 0:
            image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"x" * 50))
        image.to_filename(name)
        options = [word for option, index, size in zip(("--time", "--channel"), plane, more)
                   if size > 1 for word in (option, index)]
        assert_mask(name, mask, *options)

        result = written(name, *options, name=["out.nii", "out.nii.gz"][trial % 2])
        assert np.allclose(result.get_sform(), affine, atol=4e-3 if trial % 4 == 1 else 1e-4), trial
        assert np.allclose(result.get_qform(), affine, atol=4e-3), trial
        assert np.array_equal(result.get_fdata().T, field(name, "exact-signed", *options))


def test_nifti_scaling_and_units():
    image = nibabel.Nifti1Image(np.where(MASK.T, 10, 200).astype("u1"), np.diag([2, 3, 4, 1]))
    image.header.set_slope_inter(-2, 100)
    image.header.set_xyzt_units("micron", "sec")
    image.to_filename("a.nii")
    assert_mask("a.nii", MASK, "--threshold", -100, "--foreground", "light")
    assert (info("a.nii")["units"], info("a.nii")["spacing"]) == ("µm", [2, 3, 4])
    result = written("a.nii")
    assert result.header.get_xyzt_units()[0] == "micron" and np.allclose(
        result.affine, image.affine
    )


def test_nifti_doubts():
    image = nibabel.Nifti1Image(MASK.T.astype("u1"), np.eye(4))
    image.set_qform(np.diag([-1, 1, 1, 1]), 1)
    image.to_filename("a.nii")
    assert_mask("a.nii", MASK, warning="sform and qform")
    sheared = np.eye(4)
    sheared[1, 2] = 0.3
    nibabel.Nifti1Image(MASK.T.astype("u1"), sheared).to_filename("a.nii")
    assert_mask("a.nii", MASK, warning="16.7° from perpendicular")
    assert np.allclose(written("a.nii").affine, sheared)
    nibabel.Nifti1Image(np.stack([MASK.T, ~MASK.T], -1).astype("u1"), None).to_filename("a.nii")
    assert_mask("a.nii", MASK, warning="--time 1")
    assert_refused("a.nii", "no time point 2", "--time", 2)
    nibabel.Nifti1Image(MASK.T.astype("c8"), None).to_filename("a.nii")
    assert_refused("a.nii", "type 32")


def test_other_grids_lie_on_the_scan():
    affine = random_affine(np.random.default_rng(2))
    nibabel.Nifti1Image(MASK.T.astype("u1"), affine).to_filename("a.nii")
    options = ("--spacing", 0.7, "--margin", 0.3)
    grid, to_voxels = info("a.nii", *options), np.linalg.inv(affine)
    to_voxels = to_voxels @ written("a.nii", *options).affine
    sizes = np.linalg.norm(affine[:3, :3], axis=0)
    assert np.allclose(
        to_voxels[:3], np.c_[np.diag(0.7 / sizes), grid["origin"] / sizes], atol=1e-4
    )
    assert np.allclose(written("a.nii", "--pixel-size", "1,2,3").affine, affine, atol=1e-4)


def test_labels_stay_exact():
    labels = np.zeros((5, 6, 12), "u4")
    for i, label in enumerate([1, 2 ** 24 + 1, 2 ** 24 + 2, 2 ** 32 - 2, 2 ** 32 - 1]):
        labels[1:4, 1:5, 1 + 2 * i:3 + 2 * i] = label
    nibabel.Nifti1Image(labels.T, np.eye(4)).to_filename("a.nii.gz")
    save_nrrd("a.nrrd", labels.astype(">i8").tobytes(),
              **{**PLAIN, "type": "long long", "sizes": "12 6 5", "endian": "big"})
    for name in ("a.nii.gz", "a.nrrd"):
        assert_mask(name, labels == 2 ** 32 - 2, "--labels", 2 ** 32 - 2)
        result = written(name, "--labels", "separate", wanted="label")
        assert result.get_data_dtype().kind == "u" and np.array_equal(result.dataobj, labels.T)
        run("compute", name, "--labels", "separate", "--field", "label", "-o", "out.nrrd")
        assert np.array_equal(field("out.nrrd", "label", "--labels", "separate"), labels)


def test_nrrd_encodings():
    data = (MASK * 300).astype(">i2").tobytes()
    for encoding, packed in (
        ("raw", data),
        ("gzip", gzip.compress(data)),
        ("bz2", bz2.compress(data)),
        ("gz", gzip.compress(data[:99]) + gzip.compress(data[99:])),
        ("hex", data.hex("\n", 16).encode()),
        ("ASCII", " ".join(map(str, MASK.ravel() * 300)).encode()),
    ):
        fields = {**PLAIN, "type": "signed short int", "endian": "big", "encoding": encoding}
        assert_mask(save_nrrd("a.nrrd", packed, **fields), MASK)
        assert_refused(save_nrrd("a.nrrd", packed[:len(packed) // 2], **fields), "cut short")
    assert_mask(save_nrrd("a.nrrd", MASK.tobytes() * 2, **PLAIN), MASK, warning="more data")
    assert_refused(save_nrrd("a.nrrd", data, **{**PLAIN, "type": "short"}), "lacks “endian”")


def test_detached_data():
    Path("in").mkdir()
    Path("in/all.raw").write_bytes(b"one\ntwo\nxyz" + MASK.tobytes())
    Path("outside.raw").write_bytes(MASK.tobytes())
    names = [f"s{2 * k + 1:02}.raw" for k in range(5)]
    for name, plane in zip(names, MASK):
        Path("in", name).write_bytes(plane.tobytes())
    listed = "LIST\n" + "\n".join(names)
    for more in (dict(line_skip=2, byte_skip=3, data_file="all.raw"), dict(data_file=listed),
                 dict(byteskip=-1, datafile="./all.raw"), dict(data_file="s%02d.raw 1 9 2")):
        assert_mask(save_nrrd("in/a.nhdr", b"", **PLAIN, **more), MASK)
    for more in ("HeaderSize = 11\nElementDataFile = all.raw", "ElementDataFile = " + listed,
                 "HeaderSize = -1\nElementDataFile = all.raw", "ElementDataFile = s%02d.raw 1 9 2"):
        Path("in/a.mhd").write_text(META + more, newline="\r\n")
        assert_mask("in/a.mhd", MASK)
    for name, words in (("../outside.raw", "outside this file's folder"), ("%n.raw", "not found")):
        assert_refused(save_nrrd("in/a.nhdr", b"", **PLAIN, data_file=name), words)


def test_nrrd_spaces():
    steps = dict(space_directions="(0,2,0) (1, 0, 0) (0,0,-3)", space_origin="(4,5,6)")
    affine = np.array([[0, 1, 0, 4], [2, 0, 0, 5], [0, 0, -3, 6], [0, 0, 0, 1]])
    for space, signs in (("RAS", [1, 1]), ("left-anterior-superior", [-1, 1]), ("LPS", [-1, -1])):
        save_nrrd("a.nrrd", MASK.tobytes(), **PLAIN, space=space, **steps)
        assert np.allclose(written("a.nrrd").affine, np.diag(signs + [1, 1]) @ affine)
    found = info(save_nrrd("a.nrrd", MASK.tobytes(), **PLAIN, spacings="1 2 3", units='"um" ' * 3))
    assert (found["spacing"], found["units"]) == ([1, 2, 3], "µm")


def test_nrrd_units_kinds_and_keys():
    for more in (dict(spacings="1 1 1", units='"mm" "mm" "cm"'),
                 dict(space="RAS", space_directions="(1,0,0) (0,1,0) (0,0,1)",
                      space_units='"um" "mm" "mm"')):
        assert_refused(save_nrrd("a.nrrd", MASK.tobytes(), **PLAIN, **more), "from axis to axis")
    save_nrrd("a.nrrd", MASK.tobytes(), **PLAIN, spacings="1 1 1", units='"um" "" "microns"')
    assert info("a.nrrd")["units"] == "µm"
    green = (MASK[..., None] * [0, 255, 0]).astype("u1").tobytes()
    for kind in ("RGB-color", "RGBcolor", "RGB"):
        fields = {**PLAIN, "dimension": 4, "sizes": "3 7 6 5", "kinds": kind + " domain" * 3}
        assert_mask(save_nrrd("a.nrrd", green, **fields), MASK, "--foreground", "light")
    greys = (MASK * 150 + np.arange(MASK.size).reshape(MASK.shape) % 90).astype("u1")
    plain = field(save_nrrd("a.nrrd", greys.tobytes(), **PLAIN), "inside")
    Path("a.nrrd").write_bytes(Path("a.nrrd").read_bytes().replace(b"# note", b"Segmented:=no"))
    assert np.array_equal(field("a.nrrd", "inside"), plain)
    fractional = b"Segmentation_SourceRepresentation:=Fractional labelmap"
    Path("a.nrrd").write_bytes(Path("a.nrrd").read_bytes().replace(b"Segmented:=no", fractional))
    assert_refused("a.nrrd", "fractional labelmap")


def test_where_attached_voxels_start():
    header = META + "HeaderSize = 112\nElementDataFile = LOCAL\n"
    Path("a.mha").write_bytes(header.encode().ljust(112, b"\0") + MASK.tobytes())
    assert_mask("a.mha", MASK)
    whole = nibabel.Nifti1Image(MASK.T.astype("u1"), np.eye(4)).to_bytes()
    for offset in (0, 348):
        Path("a.nii").write_bytes(whole[:108] + np.float32(offset).tobytes() + whole[112:])
        assert_mask("a.nii", MASK)


def test_metaimage_scaling_is_named():
    for offset, warning in ((0, None), (-1024, "ElementToIntensityFunction")):
        header = META + f"ElementToIntensityFunctionOffset = {offset}\nElementDataFile = LOCAL\n"
        Path("a.mha").write_bytes(header.encode() + MASK.tobytes())
        assert_mask("a.mha", MASK, warning=warning)


def test_slicer_layers():
    name = CASES / "images/layers.seg.nrrd"
    merged = field(name, "inside")
    assert merged.shape == (6, 30, 40) and merged.sum() == 990
    assert field(name, "inside", "--channel", 1).sum() == 240
    assert "no channel 2" in run("info", name, "--channel", 2, status=1).stderr


def test_small_files_cannot_expand_past_the_limits():
    zeros = bytes(80 << 20)
    packed = {
        "gzip": gzip.compress(MASK.tobytes() + zeros, 1),
        "bzip2": bz2.compress(zeros[: 9 << 20]),
    }
    small = ("--max-memory", "20M")
    assert_mask(save_nrrd("a.nrrd", packed["gzip"], **{**PLAIN, "encoding": "gzip"}), MASK, *small,
                warning="more data")
    for encoding, data in packed.items():
        for more, words in (
            (dict(sizes="9999 9999 9999"), "limit"),
            (dict(byte_skip=-1), "expands"),
            (dict(sizes="300 300 300"), "memory"),
        ):
            save_nrrd("a.nrrd", data, **{**PLAIN, "encoding": encoding, **more})
            assert_refused("a.nrrd", words, *small)
    Path("a.mha").write_bytes((META.replace("7 6 5", "600 600 600") + "CompressedData = True\n"
                               "ElementDataFile = LOCAL\n").encode() + zlib.compress(zeros[:999]))
    assert_refused("a.mha", "cut short")
    header = nibabel.Nifti1Header()
    header.set_data_shape((100, 100, 100, 30000))
    Path("a.nii.gz").write_bytes(gzip.compress(header.binaryblock) + packed["gzip"])
    assert_refused("a.nii.gz", "limit")


def test_damage_is_found():
    nibabel.Nifti1Image(MASK.T.astype("u1"), None).to_filename("a.nii")
    whole = Path("a.nii").read_bytes()
    packed = gzip.compress(whole, 0)
    for name, data in (("a.nii", whole[:-1]), ("a.nii", whole[:200]), ("a.nii.gz", packed[:-20]),
                       ("a.nii.gz", packed[:-20] + b"\7" + packed[-19:])):
        Path(name).write_bytes(data)
        said = run("info", name, status=1).stderr
        assert "damaged" in said or "cut short" in said, said


def test_corpus():
    name = corpus("practice", "example_seg.nii.gz")
    result, scan = written(name, "--labels", "separate", wanted="label"), nibabel.load(name)
    labels = np.asarray(result.dataobj)
    assert labels.T.shape == (30, 101, 122) and info(name)["spacing"] == [3, 3, 3]
    assert len(np.unique(labels)) == 42 and np.count_nonzero(labels) == 110225
    assert np.array_equal(labels, scan.dataobj) and np.allclose(result.affine, scan.affine)
    name = corpus("practice", "lung1_label.nrrd")
    inside = field(name, "inside")
    assert inside.shape == (48, 512, 512) and inside.sum() == 837
    assert np.allclose(info(name)["spacing"], [0.5703, 0.5703, 5], atol=1e-4)


tap.main(globals())
