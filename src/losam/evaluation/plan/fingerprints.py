"""For each figure, file of scores and page: a digest of what the config asks it to show."""

import json
from functools import cache
from hashlib import sha256
from typing import Any

from losam.evaluation.plan.config import PUBLISHED
from losam.evaluation.plan.experiments import Plan


@cache
def fingerprints(plan: Plan) -> dict[str, str]:
    """Return them by the files' paths in the results folder, without their endings."""

    def of_runs(methods: dict[str, list[str]], *more: Any) -> str:
        definitions = [
            [dataset, plan.definitions["datasets"][dataset]]
            + [[method, plan.definitions["methods"][method]] for method in names]
            for dataset, names in methods.items()
        ]
        return _digest([definitions, [plan.config.get(key) for key in sorted(PUBLISHED)], *more])

    whole = _digest([plan.as_written, plan.definitions])
    return {
        **{f"scores/{name}": of_runs(e.methods, str(e.seeds)) for name, e in plan.scored.items()},
        **{f"figures/{name}": of_runs(s["datasets"], s) for name, s in plan.figures.items()},
        **dict.fromkeys(["report", "verdicts", "runs"], whole),
    }


def _digest(content: Any) -> str:
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]
