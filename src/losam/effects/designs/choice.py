"""The list of designs, and the choice among them."""

from losam.effects.data.panel import adopted_value
from losam.effects.data.request import Request
from losam.effects.designs.base import Design
from losam.effects.designs.fixed_effects import TwoWayFixedEffects
from losam.effects.designs.observational import Observational
from losam.effects.designs.staggered_did import StaggeredDiD
from losam.effects.designs.trial import Trial
from losam.tables.table import Table

DESIGNS: dict[str, type[Design]] = {
    design.name: design for design in (Observational, Trial, StaggeredDiD, TwoWayFixedEffects)
}


def choose_design(table: Table, request: Request) -> Design:
    """Return the design that the user's options, and the treatment's history in a panel, imply."""
    roles = table.sheet.roles
    if "time" not in roles:
        return Trial() if request.randomised else Observational()
    treatment = table.sheet.fields[table.place_of(request.cause)]
    adopted = adopted_value(treatment.values, roles["unit"].values, roles["time"].values)
    return TwoWayFixedEffects() if adopted is None else StaggeredDiD(adopted, request)
