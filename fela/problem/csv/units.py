"""Words name units, and so does the size of a unit weight. Nothing is ever converted."""

import re
import unicodedata

_LENGTHS = {
    "mm": "[xyz]?mm|millimet(?:er|re)s?|мм|毫米",
    "cm": "cm|centimet(?:er|re)s?|см|厘米",
    "dm": "dm",
    "km": r"km|kilomet(?:er|r)\w*|км|公里|千米",
    "m": "m|met(?:er|re|ro)s?|metri|м|米",
    "ft": r"(?:us)?ft(?:us)?|feet|fuß|fuss|pieds|pies|(?<=[(\[])(?:foot|')(?=[)\]])",
    "in": r"inch(?:es)?|(?<=[(\[_])in(?=[)\]]|$)",
    "yd": "yds?|yards?",
    "miles": "mi|miles?",
    "degrees": "deg|degrees?|(?<!n)°",
    "%": "%|percent",
}
_PRESSURES = {
    "kPa": r"kpa|kn[/_ ]m\^?-?2|кпа",
    "MPa": r"mpa|mn[/_ ]m\^?-?2|n[/_ ]mm\^?-?2|мпа",
    "Pa": r"pa|n[/_ ]m\^?-?2",
    "hPa": "hpa|mbar",
    "bar": "bars?|atm",
    "psf": r"psf|lbf?/ft\^?2",
    "psi": r"psi|lbf?/in\^?2",
    "ksf": "ksf",
    "tsf": "tsf",
    "t/m²": r"tf?/m\^?2",
    "kg/cm²": r"kgf?/cm\^?2",
    "metres of water": "mh2o|mwc|mws|mwk",
}
# The unit weight of water in each usual system, with its length and pressure.
_SYSTEMS = {
    9.81: ("m", "kPa"),
    9810: ("m", "Pa"),
    9.81e-3: ("m", "MPa"),
    62.4: ("ft", "psf"),
    9.81e-6: ("mm", "MPa"),
}
# Ground weighs between these multiples of water. The systems are further apart than that.
_LIGHTEST, _HEAVIEST = 0.9, 3.2


def _whole(pattern: str) -> str:
    return rf"(?i)(?<![^\W\d_])(?:{pattern})(?![^\W_])"


def _named(text: str, patterns: dict[str, str]) -> list[str]:
    return [unit for unit, pattern in patterns.items() if re.search(_whole(pattern), text)]


def _spaced(text: str) -> str:
    """Part a unit from its datum, as in mAOD, or from its word, as in LevelFt, elevft or 距離km."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?i)(dist|distance|elev|elevation|level|[一-鿿])(?=(?:[kcm]?m|ft)\b)", r"\1 ", text)
    return re.sub(r"(?<![A-Za-z])(mm|cm|m|ft)(?=[A-Z]{2})", r"\1 ", text)


def pressures(text: str) -> list[str]:
    return _named(unicodedata.normalize("NFKC", text), _PRESSURES)


def lengths(text: str) -> list[str]:
    return _named(re.sub(_whole("|".join(_PRESSURES.values())), " ", _spaced(text)), _LENGTHS)


def without_units(text: str) -> str:
    return re.sub(_whole("|".join([*_PRESSURES.values(), *_LENGTHS.values()])), " ", _spaced(text))


def implied(label: str, weight: float) -> tuple[str, str]:
    """Tell a problem's length and pressure by its `units`, or else by a unit weight. Either may be empty."""
    usual = next((it for water, it in _SYSTEMS.items() if _LIGHTEST <= weight / water <= _HEAVIEST), ("", ""))
    length, pressure = [it for it in lengths(label) if it not in ("degrees", "%")], pressures(label)
    return length[0] if len(length) == 1 else usual[0], pressure[0] if len(pressure) == 1 else usual[1]
