"""Writes compressed FITS with CFITSIO's fpack. Each has beside it what funpack makes of it, in a gzip."""

import gzip
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from astropy.io import fits

random = np.random.default_rng(1)
noise = random.normal(size=(2, 3, 7, 37))
floats = (100 + noise[0, 0]).astype("f4")
floats[1, 2], floats[2, 5:9], floats[4] = np.nan, 0, 7  # a level row cannot be quantised
rough = random.integers(0, 2**16, (7, 37)).astype("u2")
rough[3] = 40000
mask = np.repeat(random.choice([0, 0, 1, 3, 4, 70000], (7, 13)), random.integers(1, 6, 13), axis=1).astype("i4")

for name, data, flags in [
    ("rice-bytes", (128 + 9 * noise[0, 0]).astype("u1"), "-r"),
    ("rice-unsigned", rough, "-r"),
    ("rice-cubes", (1e5 * noise).astype("i4"), "-r -t 16,4,2,2"),
    ("rice-dithered", floats, "-r -q9999 4"),
    ("rice-zeros", floats, "-r -qz1 4"),
    ("gzip-shorts", (300 * noise[0]).astype("i2"), "-g1 -t 20,3,1"),
    ("gzip-undithered", floats, "-g2 -q0 16"),
    ("gzip-lossless", floats.astype("f8"), "-g2 -q 0 -w"),
    ("plio", mask, "-p"),
]:
    with tempfile.NamedTemporaryFile(suffix=".fits") as plain:
        fits.writeto(plain.name, data, fits.Header(dict(BUNIT="adu")), overwrite=True)
        Path(f"{name}.fz").write_bytes(subprocess.check_output(["fpack", *flags.split(), "-S", plain.name]))
    Path(f"{name}.gz").write_bytes(gzip.compress(subprocess.check_output(["funpack", "-S", f"{name}.fz"]), mtime=0))
