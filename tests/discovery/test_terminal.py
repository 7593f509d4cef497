"""What `losam discover` says on standard error."""

from troubles import CASES

import losam
from losam.cli import main


def test_the_terminal_says_what_matters_first_and_verbose_says_all(capsys):
    said = []
    for flags in ([], ["--verbose"]):
        assert not main(["discover", str(CASES / "median-filled.csv"), *flags])
        said.append(capsys.readouterr().err)
    first, second, *_, last = said[0].splitlines()
    assert "links:" in first and "imputed" in second and last.startswith("next: ")
    assert len(said[0].split()) < 130 and "order, causes first" in said[1]
    assert all(note[:25] in said[1] for note in losam.discover(CASES / "median-filled.csv").notes)
