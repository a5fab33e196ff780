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
recompress("colour-lzma.tif", colour.astype("u2"), "lzma:2")
tifffile.imwrite("grey-lzma.tif", grey.astype("f4"), compression="lzma", rowsperstrip=2)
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

# What a file declares about its numbers.
hole = grey == 0
exif = Image.Exif()
exif[274] = 6
picture.transpose(Image.ROTATE_90).save("grey-turned-6.png", exif=exif)
with tifffile.TiffWriter("grey-below-thumbnail.tif") as file:
    file.write(grey[::2, ::2].astype("u1"), subfiletype=1, subifds=1, metadata=None)
    file.write(grey.astype("u2"), metadata=None)
    file.write(grey[::4, ::4].astype("u1"), subfiletype=1, metadata=None)
with tifffile.TiffWriter("grey-pyramid.tif") as file:
    file.write(grey.astype("u1"), subifds=1, metadata=None)
    file.write(grey[::2, ::2].astype("u1"), metadata=None)
with tifffile.TiffWriter("holed-mask.tif") as file:
    file.write(grey.astype("u1"), metadata=None)
    file.write(~hole, subfiletype=4, photometric="mask", metadata=None)
for name, kind, value in ("float", "f4", "-99.9"), ("least", "f4", "-3.40282e+38"), ("integer", "i2", "-9999"):
    stored = np.finfo("f4").min if name == "least" else float(value)
    tifffile.imwrite(f"holed-no-data-{name}.tif", np.where(hole, stored, grey).astype(kind), extratags=[(42113, "s", 0, value)])
opacity = np.where(hole, 0, 1 / (1 + row[..., 0] % 2))[..., None]
tifffile.imwrite("holed-colour-premultiplied.tif", np.dstack([colour * opacity, opacity]).astype("f4"), extrasamples=["assocalpha"])
cut_out = np.dstack([colour, 255 * ~hole]).astype("u1")
tifffile.imwrite("holed-colour-cut-out.tif", cut_out)
np.save("holed-colour-cut-out.npy", cut_out)
tifffile.imwrite("colour-padded.tif", np.dstack([colour, 0 * grey]).astype("u1"), extrasamples=["unspecified"])
tifffile.imwrite("grey-white-is-zero-signed.tif", (-1 - grey).astype("i2"), photometric="miniswhite")
tifffile.imwrite("grey-white-is-zero-float.tif", -grey.astype("f4"), photometric="miniswhite")
tifffile.imwrite("grey-white-is-zero-long.tif", (2**32 - 1 - grey).astype("u4"), photometric="miniswhite")
tifffile.imwrite("grey-calibrated.tif", (2 * grey + 32768).astype("u2"), description="ImageJ=1.54f\ncf=0\nc0=-16384.0\nc1=0.5\n", metadata=None)
tifffile.imwrite("grey-stale-imagej.tif", grey.astype("u1"), description="ImageJ=1.54f\nimages=3\nslices=3\n", metadata=None)
picture.save("grey-stale-shape.tif", description='{"shape": [10, 38]}', compression="tiff_lzw")
tifffile.imwrite("stack-metamorph.tif", stack[0].astype("u2"), extratags=[(33629, 5, 3, (1,) * 6)], metadata=None)
with open("stack-metamorph.tif", "ab") as file:
    file.write(stack[1:].astype("<u2").tobytes())

# Files that need an option, or cannot be read.
four = np.dstack([colour, grey]).astype("u1")
np.save("doubtful/four.npy", four)
np.save("doubtful/two.npy", four[..., 2:])
tifffile.imwrite("doubtful/four.tif", four)
tifffile.imwrite("doubtful/unspecified.tif", four, extrasamples=["unspecified"])
tifffile.imwrite("doubtful/five.tif", np.dstack([four, four[..., 0]]), photometric="rgb", planarconfig="contig")
tifffile.imwrite("doubtful/curve.tif", grey.astype("u1"), description="ImageJ=1.54f\ncf=21\n", metadata=None)
with tifffile.TiffWriter("doubtful/raw.tif") as file:
    file.write(grey[::2, ::2].astype("u1"), subfiletype=1, subifds=1, metadata=None)
    file.write(grey.astype("u2"), photometric="cfa", metadata=None)

# WebP without loss.
Image.fromarray(cut_out).save("holed-colour-lossless.webp", lossless=True)
picture.transpose(Image.ROTATE_90).save("grey-turned-6.webp", lossless=True, exif=exif)

# Sharp colours with less chroma, beside Pillow's reading of them.
blocks = np.random.default_rng(0).integers(256, size=(6, 7, 4), dtype="u1").repeat(3, 0).repeat(3, 1)
blocks[..., 3] = 255 * (blocks[..., 3] > 40)
opaque = Image.fromarray(blocks[..., :3])
opaque.save("lossy/420.jpg", quality=95, subsampling=2)
opaque.save("lossy/422.jpg", quality=95, subsampling=1, progressive=True)
opaque.save("lossy/opaque.webp")
Image.fromarray(blocks).save("lossy/holed.webp")
with open("lossy/420.jpg", "rb") as file:
    tifffile.imwrite("lossy/420.tif", iter([file.read()]), shape=(18, 21, 3), dtype="u1", compression="zlib", rowsperstrip=32)
with tifffile.TiffFile("lossy/420.tif", mode="r+b") as file:  # tifffile alone cannot write JPEG
    file.pages[0].tags["Compression"].overwrite(7)
    file.pages[0].tags["PhotometricInterpretation"].overwrite(6)
for name in "420.jpg", "422.jpg", "420.tif", "opaque.webp", "holed.webp":
    Image.open(f"lossy/{name}").save(f"lossy/{name}.png")
