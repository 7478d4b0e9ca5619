"""An error as the page shows it: each fault at its key, its line and its place in the drawing."""

import re
from collections.abc import Iterable
from typing import Any

from fela.base.errors import Fault

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# A fault gives a place only in its words. It is read back just to ring it in the drawing.
_PLACE = re.compile(rf"\(({_NUMBER}), ({_NUMBER})\)")
# More would be a list that nobody reads.
_MOST = 100


def as_data(faults: Iterable[Fault]) -> list[dict[str, Any]]:
    return [
        {
            "key": fault.key,
            "cause": f"{fault.aspect}: {fault.cause}" if fault.aspect else fault.cause,
            "line": fault.line,
            "places": [[float(x), float(y)] for x, y in _PLACE.findall(fault.cause)],
        }
        for fault in list(dict.fromkeys(faults))[:_MOST]
    ]
