"""Writes the test files with other people's libraries: NumPy, Pillow, tifffile, Astropy and libtiff's tiffcp."""

import subprocess
import tempfile

import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image

# The tests know this formula.
row, col, channel = np.indices((5, 19, 3))
colour = 7 * row + 3 * col + 40 * channel
grey = colour[..., 0]
stack = np.stack([grey + 1, grey, grey + 2])


def recompress(name, array, compression):
    with tempfile.NamedTemporaryFile(suffix=".tif") as plain:
        tifffile.imwrite(plain.name, array)
        subprocess.run(["tiffcp", "-c", compression, plain.name, name], check=True)


np.save("grey-half-fortran.npy", np.asfortranarray(grey.astype(">f2")))
np.save("colour-u1.npy", colour.astype("u1"))
np.save("stack-fortran.npy", np.asfortranarray(stack.astype("i8")))
tifffile.imwrite("grey-big-tiled.tif", grey.astype("i2"), bigtiff=True, byteorder=">", tile=(16, 16), compression="zlib", predictor=True)
tifffile.imwrite("colour-planar.tif", colour.transpose(2, 0, 1).astype("u2"), photometric="rgb", planarconfig="separate", rowsperstrip=2)
tifffile.imwrite("grey-white-is-zero.tif", (255 - grey).astype("u1"), photometric="miniswhite")
tifffile.imwrite("stack-pages.tif", stack.astype("f4"), photometric="minisblack")
tifffile.imwrite("stack-imagej.tif", stack.astype("u2"), imagej=True, truncate=True)
tifffile.imwrite("stack-truncated.tif", stack.astype("u1"), photometric="minisblack", truncate=True)
recompress("grey-float-predictor.tif", grey.astype("f4"), "lzw:3")
recompress("colour-zstd.tif", colour.astype("u1"), "zstd")
recompress("grey-packbits.tif", grey.astype("u4"), "packbits")
picture = Image.fromarray(grey.astype("u1"))
picture.convert("P").save("grey-palette.tif", compression="tiff_lzw")
picture.save("grey-jpeg.tif", compression="jpeg", quality=100)
picture.convert("RGB").save("grey-as-rgb.png")
for orientation, undo in {3: Image.ROTATE_180, 5: Image.TRANSPOSE, 6: Image.ROTATE_90, 8: Image.ROTATE_270}.items():
    exif = Image.Exif()
    exif[274] = orientation
    picture.transpose(undo).save(f"grey-turned-{orientation}.jpg", exif=exif, quality=100)
fits.writeto("grey-u2.fits", grey.astype("u2"), overwrite=True)
fits.writeto("stack-cube.fits", stack.astype("f4"), overwrite=True)
scaled = fits.ImageHDU(np.where(grey == 0, -99, 2 * grey - 10).astype("i2"))
scaled.header.update(BSCALE=0.5, BZERO=5, BLANK=-99)
fits.HDUList([fits.PrimaryHDU(), scaled]).writeto("holed-extension.fits", overwrite=True)
Image.fromarray(np.dstack([grey, 9 * (grey != 0)]).astype("u1")).save("holed-transparent.png")
