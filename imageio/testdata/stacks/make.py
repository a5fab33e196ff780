"""Writes the stacks with NumPy, tifffile, Astropy and Pillow. The letters that begin a name are the file's axes."""

import bz2
import gzip
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image, ImageCms

# The tests know this formula, and the voxel: 0.065 by 0.13 by 0.2 µm.
t, c, z, y, x = np.indices((2, 2, 3, 5, 19))
tczyx = (1000 * t + 400 * c + 100 * z + 7 * y + 3 * x).astype("u2")
czyx, zyx = tczyx[0], tczyx[0, 0]

imagej = dict(imagej=True, resolution=(1 / 0.065, 1 / 0.13), metadata=dict(axes="TZCYX", unit="\\u00B5m", spacing=0.2))
tifffile.imwrite("tcz-sized-imagej.tif", tczyx.swapaxes(1, 2), **imagej)
tifffile.imwrite("tcz-sized-contiguous.tif", tczyx.swapaxes(1, 2), truncate=True, byteorder=">", **imagej)
sizes = dict(PhysicalSizeX=65, PhysicalSizeXUnit="nm", PhysicalSizeY=0.13, PhysicalSizeZ=0.2)
grey = dict(photometric="minisblack")
tifffile.imwrite("tcz-sized.ome.tif", tczyx.transpose(2, 1, 0, 3, 4), compression="zlib", metadata=dict(axes="ZCTYX", **sizes), **grey)
tifffile.imwrite("tcz-lettered.tif", tczyx.swapaxes(0, 1), metadata=dict(axes="CTZYX"), rowsperstrip=2, **grey)
tifffile.imwrite("cz-tiled.tif", czyx, tile=(16, 16), compression="zlib", **grey)
tifffile.imwrite("cz-interleaved.tif", czyx.transpose(1, 2, 3, 0), planarconfig="contig", extrasamples=["unspecified"], **grey)
tifffile.imwrite("cz-ordered.tif", czyx, description="ImageJ=1.54f\nchannels=2\nslices=3\norder=zct\n", metadata=None, **grey)
with tifffile.TiffWriter("named.ome.tif") as file:
    file.write(zyx[:2, :3], metadata=dict(axes="ZYX", Name="overview"), **grey)
    file.write(zyx, metadata=dict(axes="ZYX", Name="cell 1"), **grey)

# The planes lie backwards, and a second channel is in another file.
places = "".join(f'<TiffData IFD="{2 - k}" FirstZ="{k}" FirstC="{c}"><UUID>urn:{c}</UUID></TiffData>' for k in range(3) for c in (1, 0))
pixels = f'<Pixels DimensionOrder="XYCZT" SizeX="19" SizeY="5" SizeZ="3" SizeC="2" SizeT="1">{places}</Pixels>'
tifffile.imwrite("z-scattered.ome.tif", zyx[::-1], description=f'<OME UUID="urn:0"><Image>{pixels}</Image></OME>', metadata=None, **grey)

# A set with no UUID of its own, whose first file has the planes backwards.
places = "".join(
    f'<TiffData IFD="{3 * c + k if t else 5 - 3 * c - k}" FirstZ="{k}" FirstC="{c}" FirstT="{t}"><UUID FileName="set-{t + 1}.ome.tif"/></TiffData>'
    for t, c, k in np.ndindex(2, 2, 3)
)
pixels = f'<Pixels DimensionOrder="XYZCT" SizeX="19" SizeY="5" SizeZ="3" SizeC="2" SizeT="2">{places}</Pixels>'
tifffile.imwrite("set-2.ome.tif", tczyx[1], description=f"<OME><Image>{pixels}</Image></OME>", metadata=None, **grey)

# What tifffile does unasked, and what ImageJ leaves unsaid.
tifffile.imwrite("three-as-rgb.tif", zyx, photometric="rgb", planarconfig="separate")
tifffile.imwrite("four-as-rgba.tif", np.stack([*zyx, zyx[0] + 300]), photometric="rgb", planarconfig="separate")
tifffile.imwrite("z-lettered-rgb.tif", zyx, photometric="rgb", planarconfig="separate", metadata=dict(axes="ZYX"))
for unit, side in ("micron", 0.2), ("nm", 200):
    tifffile.imwrite(f"spacing-{unit}.tif", zyx, imagej=True, resolution=(1 / side,) * 2, metadata=dict(axes="ZYX", unit=unit))

np.save("z.npy", zyx)
np.save("cz-fortran.npy", np.asfortranarray(czyx))
cards = dict(CDELT1=0.065, CDELT2=0.13, CDELT3=200, CUNIT1="um", CUNIT2="um", CUNIT3="nm", CRPIX1=1, CRPIX2=1, CRPIX3=1)
fits.writeto("cz-sized.fits", czyx, fits.Header(cards), overwrite=True)
Path("cz-sized.fits.gz").write_bytes(gzip.compress(Path("cz-sized.fits").read_bytes(), mtime=0))
Path("cz-sized.fits.bz2").write_bytes(bz2.compress(Path("cz-sized.fits").read_bytes()))
images = [fits.ImageHDU(zyx + 1, name="SCI", ver=1), fits.ImageHDU(zyx, name="SCI", ver=2), fits.ImageHDU(zyx[0], name="ERR")]
images[1].header["OBJECT"] = "the second chip's"
primary = fits.PrimaryHDU(header=fits.Header(dict(OBJECT="the field", TELESCOP="a/b")))
fits.HDUList([primary, *images]).writeto("named.fits", overwrite=True)

# What an observatory and a camera would write.
sky = dict(CTYPE1="RA---TAN", CTYPE2="DEC--TAN", CRVAL1=250.4, CRVAL2=36.4, CRPIX1=9.0, CRPIX2=3.0, CDELT1=-1e-4, CDELT2=1e-4)
science = fits.ImageHDU(zyx[0], fits.Header(sky | dict(BUNIT="MJy/sr", DATAMAX=82)), name="SCI")
errors, quality = fits.ImageHDU(np.full((5, 19), 2, "f4"), name="ERR"), fits.ImageHDU(4 * (zyx[0] == 10).astype("i2"), name="DQ")
fits.HDUList([primary, science, errors, quality]).writeto("sky.fits", overwrite=True)
photograph = Image.fromarray(np.dstack([zyx[0], zyx[1], 2 * zyx[0]]).astype("u1"))
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
for extension in "png", "jpg", "tif":
    photograph.save(f"profiled.{extension}", icc_profile=profile)
