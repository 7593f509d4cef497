"""Numbers that were stored in single precision."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats

EXACT_POWERS = 22  # of ten, in double precision


def as_written(values: Any) -> Floats:
    """Return each value in double precision, as the short decimal that it was stored for.

    So 99.9 is not 99.90000153. A value that no such decimal gives stays as it is.
    """
    wide = values.astype(float)
    with np.errstate(all="ignore"):
        magnitudes = np.floor(np.log10(np.abs(wide)))
        found = wide
        for digits in (7, 6):
            scale = 10.0 ** (digits - 1 - magnitudes).clip(0, EXACT_POWERS)
            rounded = np.round(wide * scale) / scale
            found = np.where(rounded.astype(np.float32) == values, rounded, found)
    return found
