"""What the refined method says of its own graph."""

from typing import NamedTuple

from losam.methods.refined.edge_probabilities import DECIDED, EdgeEvidence, EdgeProbabilities
from losam.methods.refined.model import Pair
from losam.methods.refined.residual_dependence import ResidualDependence
from losam.structure import tuning


class Assessment(NamedTuple):
    """Each edge's evidence and probabilities, and where the model does not fit."""

    evidence: dict[Pair, EdgeEvidence]
    probabilities: dict[Pair, EdgeProbabilities]
    bidirected: list[Pair]  # a hidden common cause has taken their edge
    dependence: ResidualDependence

    @property
    def strongly_supported(self) -> list[Pair]:
        """The decided edges whose residuals show no dependence."""
        return sorted(
            edge
            for edge, rated in self.probabilities.items()
            if rated.verdict == DECIDED and self.dependence.statistics[edge] < tuning.FITS_UP_TO
        )

    def relabelled(self, new: list[int]) -> "Assessment":
        """The same assessment, with variable k called `new[k]`."""
        return Assessment(
            {(new[i], new[j]): evidence for (i, j), evidence in self.evidence.items()},
            {(new[i], new[j]): rated for (i, j), rated in self.probabilities.items()},
            sorted((min(new[i], new[j]), max(new[i], new[j])) for i, j in self.bidirected),
            self.dependence.relabelled(new),
        )
