"""GeoTIFFs that GDAL itself writes."""
import numpy as np
from osgeo import gdal, gdal_array, osr

import cli
import tap
from reading import assert_inside, assert_refused, inside

ELL = np.zeros((30, 44), "u1")
ELL[5:25, 6:14] = ELL[18:25, 6:36] = 1
gdal.UseExceptions()


def dataset(array: np.ndarray, code: int = 32633) -> gdal.Dataset:
    made = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(array))
    made.SetGeoTransform((5e5, 30, 0, 4e6, 0, -10))
    system = osr.SpatialReference()
    system.ImportFromEPSG(code)
    made.SetSpatialRef(system)
    return made


def save(made: gdal.Dataset, *options: str, driver: str = "GTiff") -> str:
    gdal.GetDriverByName(driver).CreateCopy("a.tif", made, options=list(options))
    return "a.tif"


def test_storage() -> None:
    for scheme in ("LZW", "ZSTD", "LERC", "JPEG"):
        assert_inside(ELL > 0, save(dataset(255 * ELL), f"COMPRESS={scheme}"))
    assert_inside(ELL == 0, save(dataset(1 - ELL), "NBITS=1"))
    for bits, kind in ((12, "u2"), (16, "f4"), (20, "u4"), (24, "u4")):
        for order in ("LITTLE", "BIG"):
            save(dataset(ELL.astype(kind) + 255), f"NBITS={bits}", f"ENDIANNESS={order}")
            assert_inside(ELL > 0, "a.tif", "--threshold", 255.5)
    large = np.kron(ELL, np.ones((5, 5), "u1"))
    assert_inside(large > 0, save(dataset(large), "BLOCKSIZE=128", driver="COG"))


def test_units() -> None:
    """The grid 2263 is in feet, which only version 1.0 spells out."""
    for code, version, units in ((32633, 1.0, "m"), (32633, 1.1, "m"), (2263, 1.0, "ft"),
                                 (2263, 1.1, "")):
        report = cli.info(save(dataset(ELL, code), f"GEOTIFF_VERSION={version}"))
        assert (report["spacing"], report["units"]) == ([30, 10], units), report


def test_scale() -> None:
    made = dataset(150 * ELL + 20)
    made.GetRasterBand(1).SetScale(0.5)
    assert_inside(ELL > 0, save(made))
    inside("a.tif", "--threshold", 50, says="stored values")


def test_masks() -> None:
    made = dataset(np.ones_like(ELL))
    made.CreateMaskBand(gdal.GMF_PER_DATASET)
    made.GetRasterBand(1).GetMaskBand().WriteArray(255 * ELL)
    for internal in ("YES", "NO"):
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", internal)
        assert_inside(ELL > 0, save(made))
    gdal.GetDriverByName("GTiff").CreateCopy("a.tif.msk", dataset(ELL[1:]))
    assert_refused("a.tif.msk", "a.tif")


tap.main(globals())
