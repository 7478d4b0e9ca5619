"""Seepage alone: the flow is an estimate, so nothing is claimed."""

from collections.abc import Mapping

from fela.proof.claims import Claim
from fela.proof.kinds.rules import Check, Rules, status_after
from fela.proof.numbers import Quantities, Values


class SeepageRules(Rules):
    """It has only a status. Its heads are checked like those of any problem with seepage."""

    def checks(self) -> Mapping[Claim, Check]:
        return {}

    def quantities(self, values: Values, stopped: str) -> Quantities:
        failed = stopped in ("seepage", "interrupted")
        return Quantities(status="not_proved" if failed else status_after(stopped))
