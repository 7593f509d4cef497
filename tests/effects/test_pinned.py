"""Estimates and intervals stay as pinned. After a meant change, run `make pin`."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from design_cases import DESIGNS
from effect_cases import KINDS
from questions import QUESTIONS, case

import losam

FILE = Path(__file__).with_name("pins.json")


def simulated(kind):
    drawn = kind(np.random.default_rng(0))
    return losam.effect(drawn.table, "t", "y", **drawn.keywords)


ANSWERS = {kind.__name__: partial(simulated, kind) for kind in (*KINDS, *DESIGNS)}
ANSWERS |= {file: lambda file=file: case(file.removesuffix(".csv"))[0] for file in QUESTIONS}


@pytest.mark.parametrize(
    "name",
    [name if name in QUESTIONS else pytest.param(name, marks=pytest.mark.slow) for name in ANSWERS],
)
def test_an_answer_is_as_pinned(name):
    """Another processor may tip a tree's split, which moves an estimate by a little of its
    error."""
    answer, pinned = ANSWERS[name](), json.loads(FILE.read_text())[name]
    width = pinned[2] - pinned[1]
    assert [answer.estimate, *answer.interval] == pytest.approx(pinned, abs=0.05 * width)


if __name__ == "__main__":
    answers = {name: make() for name, make in ANSWERS.items()}
    lines = [f'"{name}": {[a.estimate, *map(float, a.interval)]}' for name, a in answers.items()]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
