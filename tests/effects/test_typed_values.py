"""`--change` takes values as people type them, and shows them so."""

import numpy as np
import pytest
from questions import confounded, effect, treated, warning_kinds

from losam.cli import main


@pytest.mark.parametrize(
    ("cells", "typed", "shown"),
    [
        (lambda t: t, ["-1", "1"], "from -1 to 1"),
        (lambda t: t, ["-1,1"], "from -1 to 1"),
        (lambda t: t, ["-1e-1", "-0,05"], "from -0.1 to -0.05"),
        (lambda t: np.sign(t), ["1", "-1"], "from 1 to -1"),
        (lambda t: 100 * t, ["0.001", "0.002"], "from 0.001 to 0.002"),
        (lambda t: 8000 + 100 * t, ["8000,5", "8,100"], "from 8000.5 to 8100"),
        (lambda t: 8 + t, ["7,500", "8,500"], "from 7.5 to 8.5"),
        (lambda t: (100 + 9 * t).map("{:.1f} mg".format), ["90 mg", "110"], "90 mg to 110 mg"),
        (lambda t: (100 + 9 * t).map("{:.1f} mg".format), ["90", "mg", "99", "mg"], "to 99 mg"),
        (lambda t: (100 + 9 * t).map("{:.1f} mg".format), ["9 g", "10 g"], "is in mg, and '9 g'"),
    ],
)
def test_a_change(cells, typed, shown, tmp_path, capsys):
    table = confounded(n=90)
    table.assign(t=cells(table["t"])).to_csv(file := tmp_path / "t.csv", index=False)
    main(["effect", str(file), "--cause", "t", "--outcome", "y", "--before=z", "--change", *typed])
    assert shown in "".join(capsys.readouterr())


def test_arms_coded_1_and_2_do_not_say_who_is_treated():
    table = treated(n=200).assign(t=lambda table: table["t"] + 1)
    answer = effect(table, among="treated")
    assert "from 1 to 2" in repr(answer) and "treated_guessed" in warning_kinds(answer)
