"""What a message advises can be done, and a refusal says why."""

import numpy as np
import pandas as pd
import pytest

import losam


def weighings():
    first, gain = np.random.default_rng(0).integers(50, 90, (2, 200))
    return pd.DataFrame({"first": first, "second": first + gain, "change": gain, "site": 1})


def test_a_change_score_is_kept_by_leaving_a_measurement_out():
    (note,) = (note for note in losam.discover(weighings()).notes if "computed from" in note)
    assert "set aside 'change'" in note and "exclude" in note and "keep" not in note
    assert "change" in losam.discover(weighings(), exclude=["second"]).order


def test_a_change_score_that_is_named_stays_in_place_of_a_measurement():
    found = losam.discover(weighings(), knowledge=losam.Knowledge(outcomes=["change"]))
    assert set(found.order) == {"first", "change"}


@pytest.mark.parametrize(("root", "why"), [("site", "constant"), ("second", "left out as asked")])
def test_a_root_that_is_not_used_is_refused_with_the_reason(root, why):
    with pytest.raises(ValueError, match=f"column '{root}' cannot be used: .*{why}"):
        losam.discover(weighings(), exclude=["second"], knowledge=losam.Knowledge(roots=[root]))
