"""These rules say what Abaqus's element types and other keywords mean for the ground."""

import re

from fela.base.errors import InputError
from fela.problem.readers.abaqus.cards import Card
from fela.problem.readers.cells import OTHER_SOLID, SOLIDS, Shape

# Plane and shell elements, then trusses and beams. The captured digit counts nodes, or is a beam's order.
_FACE = re.compile(r"(?:CPEG?|CPS|CAX|DC2D|M3D|STRI|S)([34689])5?[A-Z]*5?")
_LINE = re.compile(r"(?:T[23]D([23])|RB?[23]D2|B[23]([123]))[A-Z]*")
_SOLID = re.compile(r"D?C3D(4|5|6|8|10|15|20|27)[A-Z]*")
_FACES = {3: Shape(3, 3), 4: Shape(4, 4), 6: Shape(3, 6, 2), 8: Shape(4, 8, 2), 9: Shape(4, 9, 2)}
# Points, links, rigid facets and far fields: leaving one out opens no gap in the ground.
_FOREIGN = re.compile(
    r"MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN[23]D|JOINT|D?GAP|DCOUP|DRAG|ITS|ITT|ISL|IRS|PSI|PIPE|ELBOW|"
    r"FRAME|CIN(PE|PS|AX)|ACIN(2D|AX)|ASI|R3D|[RSMF]AX|F2D|FLINK|[AD]C1D|SFM"
)
_GENERATORS = {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy"}
# Titles, output, and the materials, supports and loads for which the problem file stands.
_HARMLESS = re.compile(
    r"heading|preprint|restart|(end)?assembly|system|amplitude|orientation|transform|physicalconstants|"
    r"boundary|initialconditions|.*section(controls)?|hourglassstiffness|transverseshearstiffness|"
    r"mass|rotaryinertia|spring|dashpot|connector.*|material|density|.*elastic|.*plastic(ity)?|.*hardening|"
    r"mohrcoulomb|druckerprager|tensioncutoff|permeability|porousbulkmoduli|sorption|expansion|"
    r"conductivity|specificheat|damping|depvar|usermaterial|surfaceinteraction|surfacebehavior|friction"
)


def shape_of(kind: str) -> Shape | None:
    """Return the shape of a type of element, or None if it is no part of the ground."""
    if face := _FACE.fullmatch(kind):
        return _FACES[int(face[1])]
    if line := _LINE.fullmatch(kind):
        return Shape(2, 3, 2) if line[1] == "3" or line[2] == "2" else Shape(2, 2)
    if solid := _SOLID.fullmatch(kind):
        return SOLIDS[int(solid[1])]
    if _FOREIGN.match(kind):
        return None
    if "3D" in kind:
        raise InputError(OTHER_SOLID.format(kind))
    raise InputError(f"elements of type {kind} can't be read; use plane ones, such as CPE3 or CPE4")


def refuse_computed(card: Card) -> None:
    """Refuse a card that generates or moves nodes or elements, in place of listing them."""
    moved = card.keyword == "system" and card.lines
    polar = card.keyword == "node" and card.options.get("system", "R").upper() != "R"
    if card.keyword in _GENERATORS or moved or polar:
        raise InputError(f"*{card.title} computes nodes or elements; write each one out instead")


def may_change_the_ground(keyword: str, in_step: bool) -> bool:
    """Tell whether an unread card deserves a warning. An unknown one does, as it may be misspelt."""
    return keyword == "modelchange" if in_step else not _HARMLESS.fullmatch(keyword)
