"""What the user could say that would settle most, and where the data oppose what they said."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from losam.base.knowledge import Knowledge
from losam.base.messages import listing, on_command_line, option
from losam.base.notices import Kind, Notices
from losam.discovery.edges import Edge
from losam.methods.design import Design
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.edge_probabilities import GIVEN, UNDECIDED
from losam.tables.cleaning.identifiers import words_of

FEW = 3  # columns that a note names
# Words for what is fixed before anything in a table is measured.
EXOGENOUS = {
    *("sex", "gender", "male", "female", "age", "year", "birthyear", "modelyear", "cohort"),
    *("race", "ethnicity", "species", "site", "region", "origin", "season", "month", "hour"),
}


def knowledge_option(kind: str, names: Sequence[Any]) -> str:
    """`roots` or `outcomes`, as this user would write it."""
    if on_command_line.get():
        return option(kind, [",".join(map(str, names))])
    return f"knowledge=losam.Knowledge({kind}={list(names)!r})"


def note_next_steps(edges: list[Edge], names: list[Any], notices: Notices) -> None:
    """Note the columns that touch most undecided links, and any cause of the likes of age."""
    picked, settled = most_undecided(edges)
    if picked:
        first = [names[picked[0]]]
        total = sum(e.verdict == UNDECIDED for e in edges)
        tiers = "--tier" if on_command_line.get() else "tiers"
        notices.detail(
            Kind.ADVICE,
            f"to settle {settled} of the {total} undecided links, say what you know of"
            f" {listing(repr(names[k]) for k in picked)}. If nothing in the table causes"
            f" {first[0]!r}, give {knowledge_option('roots', first)}; if it causes nothing,"
            f" {knowledge_option('outcomes', first)}; or put earlier columns before later ones"
            f" with {tiers}",
            [names[k] for k in picked],
        )
    if odd := into_exogenous(edges, names):
        arrows = listing(f"{names[e.cause]} → {names[e.effect]}" for e in odd)
        caused = list(dict.fromkeys(names[e.effect] for e in odd))
        notices.detail(
            Kind.ADVICE,
            f"by the name, nothing here causes {listing(map(repr, caused))}, yet the best guess has"
            f" {arrows}. Names never change the graph: to rule that out, give"
            f" {knowledge_option('roots', caused)}",
            caused,
        )


def most_undecided(edges: list[Edge]) -> tuple[list[int], int]:
    """A few columns that touch most of the undecided links, and how many they touch."""
    left = [(e.cause, e.effect) for e in edges if e.verdict == UNDECIDED]
    total = len(left)
    picked = list[int]()
    while len(left) > total // 4 and len(picked) < FEW:
        counts = Counter(k for pair in left for k in pair)
        k = max(counts, key=lambda k: (counts[k], -k))
        picked.append(k)
        left = [pair for pair in left if k not in pair]
    return picked, total - len(left)


def into_exogenous(edges: list[Edge], names: list[Any]) -> list[Edge]:
    """The edges that the data alone point at a column whose name suggests that it has no cause."""
    fixed = {j for j, name in enumerate(names) if _sounds_exogenous(name)}
    others = set(range(len(names))) - fixed
    return [e for e in edges if e.effect in fixed and e.cause in others and e.verdict != GIVEN]


def opposed(
    free: Assessment, design: Design, knowledge: Knowledge, labels: list[str], names: list[Any]
) -> list[str]:
    """The facts that rule out an edge which is strongly supported in a fit without them."""
    assert design.constraints
    allowed = design.constraints.allowed()
    found = []
    tier = {name: k for k, members in enumerate(knowledge.tiers, 1) for name in members}
    for i, j in (
        edge
        for edge in free.strongly_supported
        if not allowed[edge] and not design.nodes[edge[0]].marker
    ):
        cause = names[design.nodes[i].variable]
        effect = names[j]
        if tier.get(cause, 0) > tier.get(effect, len(knowledge.tiers)):
            fact = f"{effect!r} is in tier {tier[effect]} and {cause!r} in tier {tier[cause]}"
        elif effect in knowledge.roots:
            fact = f"{effect!r} is given as a root"
        elif cause in knowledge.outcomes:
            fact = f"{cause!r} is given as an outcome"
        else:
            fact = (
                "it is forbidden"
                if design.constraints.forbidden[i, j]
                else "the reverse is required"
            )
        found.append(f"{labels[i]} → {labels[j]}, though {fact}")
    return found


def changed_links(free: Assessment, known: Assessment, design: Design, labels: list[str]) -> str:
    """The links that the user's knowledge lost and gained, but for those that it names itself."""
    assert design.constraints
    possible = design.constraints.allowed()
    required = design.constraints.required
    before, after = ({frozenset(edge): edge for edge in fit.evidence} for fit in (free, known))
    lost = [e for ends, e in before.items() if ends not in after and (possible | possible.T)[e]]
    gained = [e for ends, e in after.items() if ends not in before and not required[e]]
    return "; ".join(
        f"{verb} {listing((f'{labels[i]} – {labels[j]}' for i, j in edges), most=20)}"
        for verb, edges in (("lost", lost), ("gained", gained))
        if edges
    )


def _sounds_exogenous(name: Any) -> bool:
    """Return whether a name suggests a root, as `age` does and `age at death` does not."""
    words = words_of(name)
    return bool(words & EXOGENOUS) and len(words) <= 2 and not re.search(r"(?i)per|/", str(name))
