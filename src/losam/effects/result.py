"""What `losam.effect` returns."""

from pathlib import Path
from typing import Any

from losam.effects import wording
from losam.effects.record import Record


class Effect:
    """The effect of one column on another. `print` gives it in words."""

    def __init__(self, record: Record) -> None:
        self._record = record

    def __getstate__(self) -> dict[str, Any]:
        return self._record.to_plain()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._record = Record.from_plain(state)

    @property
    def estimate(self) -> float:
        """The mean outcome with the cause set to the change's end, less that at its start.

        For an outcome with two values it is a difference in risk, between -1 and 1.
        """
        return self._record.estimate

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval, if each open column has the role that the best guess gives it."""
        return self._record.interval

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of the 95% intervals over every role that the open columns could have."""
        return self._record.bounds

    @property
    def adjusted_for(self) -> list[Any]:
        """The names of the columns that `estimate` is adjusted for."""
        return list(self._record.adjusted_for)

    @property
    def questions(self) -> Any:
        """A DataFrame of `column`, `if_before` and `if_after`, the largest difference first.

        Reply by naming a column in `before` if the cause cannot have changed it, or in `after`.
        """
        import pandas as pd

        rows = [own[:3] for own in self._record.questions]
        return pd.DataFrame(rows, columns=["column", "if_before", "if_after"])

    @property
    def notes(self) -> list[str]:
        """What was read and used, and how strong a hidden confounder would have to be."""
        return [*self._record.notes, wording.sensitivity_text(self._record), wording.ASSUMPTION]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the answer, in plain words."""
        return list(self._record.warnings)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> None:
        """Write the files of the command's `--output`."""
        from losam.effects.page import save

        save(self._record, Path(folder), overwrite)

    def _repr_html_(self) -> str:
        from losam.effects.page import notebook_view

        return notebook_view(self._record)

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self.warnings)
        return "\n".join([*wording.account(self._record), *warnings])
