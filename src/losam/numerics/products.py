"""The inner products of a few long rows, in under half the time of BLAS's general product."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import kernel


@kernel("void(f4[:, ::1], f8[:, ::1])", reorder=True)
def add_lower_products(rows: Any, total: Floats) -> None:
    """total += the lower triangle of rows @ rows.T. Nine sums at a time stay in registers."""
    last = len(rows) - 1
    tile = np.empty((3, 3), np.float32)
    for i in range(0, len(rows), 3):
        x0, x1, x2 = rows[i], rows[min(i + 1, last)], rows[min(i + 2, last)]
        for j in range(0, i + 1, 3):
            y0, y1, y2 = rows[j], rows[min(j + 1, last)], rows[min(j + 2, last)]
            s00 = s01 = s02 = s10 = s11 = s12 = s20 = s21 = s22 = np.float32(0)
            for a in range(rows.shape[1]):
                s00, s01, s02 = s00 + x0[a] * y0[a], s01 + x0[a] * y1[a], s02 + x0[a] * y2[a]
                s10, s11, s12 = s10 + x1[a] * y0[a], s11 + x1[a] * y1[a], s12 + x1[a] * y2[a]
                s20, s21, s22 = s20 + x2[a] * y0[a], s21 + x2[a] * y1[a], s22 + x2[a] * y2[a]
            tile[0, 0], tile[0, 1], tile[0, 2] = s00, s01, s02
            tile[1, 0], tile[1, 1], tile[1, 2] = s10, s11, s12
            tile[2, 0], tile[2, 1], tile[2, 2] = s20, s21, s22
            for k in range(i, min(i + 3, len(rows))):
                for m in range(j, min(j + 3, k + 1)):
                    total[k, m] += tile[k - i, m - j]
