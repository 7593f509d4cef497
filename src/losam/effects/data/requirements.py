"""What a design needs of the data."""

from typing import NamedTuple

from losam.effects.tuning import MIN_ROWS_PER_LEVEL


class Requirements(NamedTuple):
    """The choices in preparing a data set that depend on the design."""

    min_rows_per_level: int = MIN_ROWS_PER_LEVEL  # at each of the two levels that are compared
    is_panel: bool = False  # it has unit and time effects, and is never subsampled
    absorbs_large_categories: bool = True  # as fixed effects
    adopted: float | None = None  # the value that a panel's treatment is switched to
