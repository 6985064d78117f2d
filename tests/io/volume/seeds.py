"""Seeds for the fuzzer: each kind of header and encoding. a.pgm is the file that they may name."""
import bz2
import gzip
import zlib

import nibabel
import numpy as np

DATA = np.zeros((3, 4, 5, 2), "u1")
DATA[1, 1:3, 1:4] = [1, 7]


def write(seed):
    affine = np.array([[0, -2, 0, 5], [1, 0, 0, 6], [0, 0, 3, 7], [0, 0, 0, 1]])
    one = nibabel.Nifti1Image(DATA, affine)
    one.set_qform(affine, 1)
    seed("one.nii").write_bytes(one.to_bytes())
    seed("packed.nii").write_bytes(gzip.compress(one.to_bytes(), mtime=0))
    seed("two.nii").write_bytes(nibabel.Nifti2Image(DATA[..., 0].astype("f4"), affine).to_bytes())

    raw = DATA.tobytes()
    header = ("NRRD0004\ntype: uint8\ndimension: 4\nsizes: 2 5 4 3\nendian: big\nencoding: {}\n"
              "kinds: list domain domain domain\n")
    space = ("space: RAS\nspace directions: none (1,0,0) (0,2,0) (0,0,3)\nspace origin: (1,2,3)\n"
             'space units: "mm" "mm" "mm"\nSegment0_Layer:=0\n\n')
    plain = "spacings: nan 1 2 nan\naxis mins: nan 0 0 0\naxis maxs: nan 1 1 1\nbyte skip: -1\n\n"
    for encoding, more, data in (
        ("raw", plain, raw),
        ("gz", space, gzip.compress(raw, mtime=0)),
        ("bz2", plain, bz2.compress(raw)),
        ("hex", space, raw.hex().encode()),
        ("text", space, " ".join(map(str, raw)).encode()),
    ):
        seed(f"{encoding}.nrrd").write_bytes((header.format(encoding) + more).encode() + data)
    seed("files.nhdr").write_text("NRRD0005\ntype: uchar\ndimension: 3\nsizes: 11 4 2\n"
                                  "encoding: raw\nline skip: 3\ndata file: LIST\na.pgm\na.pgm\n")

    meta = ("ObjectType = Image\nNDims = 3\nDimSize = 5 4 3\nElementNumberOfChannels = 2\n"
            "ElementSpacing = 1 2 3\nOffset = 1 2 3\nTransformMatrix = 0 1 0 1 0 0 0 0 1\n"
            "ElementType = MET_UCHAR\nHeaderSize = -1\nCompressedData = {}\nElementDataFile = {}\n")
    seed("raw.mha").write_bytes(meta.format(False, "LOCAL").encode() + raw)
    seed("packed.mha").write_bytes(meta.format(True, "LOCAL").encode() + zlib.compress(raw))
    seed("files.mhd").write_text(meta.format(False, "a%02d.pgm 1 3 1"))
