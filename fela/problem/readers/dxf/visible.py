"""This module finds the curves that a drawing shows, with its blocks and external references opened."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from fela.base import limits
from fela.base.errors import InputError
from fela.problem.readers.cells import other_unit
from fela.problem.readers.dxf.curves import Curve, is_curve, points_of
from fela.problem.readers.dxf.document import load, readable, unit
from fela.problem.readers.dxf.placing import clipped, placed, shifts
from fela.problem.readers.isolation import as_input_error
from fela.problem.text.decoding import check_size

# Annotations can't be ground, so they are left out with no warning.
_NOTES = {"TEXT", "MTEXT", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "POINT"}


def visible_curves(path: Path, warnings: list[str]) -> list[Curve]:
    """Return the curves of model space, in world coordinates. Warn of whatever else might be ground."""
    document = load(path, warnings)
    if (name := unit(document)) and name != "metres":
        warnings.append(other_unit("drawing", name))
    walk = _Walk(path.resolve(), document, warnings)
    curves = walk.curves(document.modelspace(), _Holders((path.resolve(),), _layers(document)))
    for layout in document.layouts:
        if layout.is_any_paperspace and any(is_curve(each) or each.dxftype() == "INSERT" for each in layout):
            walk.left_out.add(f"the paper space of '{readable(layout.name)}'")
    if walk.left_out:
        warnings.append(f"The drawing is read without {', '.join(sorted(walk.left_out))}.")
    return curves


def _layers(document: Any) -> dict[str, Any]:
    return {readable(layer.dxf.name).casefold(): layer for layer in document.layers}


@dataclass(frozen=True)
class _Holders:
    """These files and blocks hold an entity, outermost first. `layer` is the one that layer 0 stands for."""

    files: tuple[Path, ...]
    layers: dict[str, Any]
    blocks: tuple[Any, ...] = ()
    layer: str = "0"
    off: bool = False
    frozen: bool = False

    def on_layer(self, name: str) -> "_Holders":
        if name == "0" and self.blocks:
            return self
        entry = self.layers.get(name.casefold())
        off, frozen = (False, False) if entry is None else (entry.is_off(), entry.is_frozen())
        return replace(self, layer=name, off=off, frozen=frozen)


class _Walk:
    """A walk gathers the curves of a drawing and its blocks.

    Curves become chords where they are defined and are moved afterwards, so any scaling suits them.
    """

    def __init__(self, path: Path, document: Any, warnings: list[str]) -> None:
        self.path, self.documents, self.warnings = path, {path: document}, warnings
        self.left_out: set[str] = set()
        self.spellings: dict[str, str] = {}
        self.vertices = 0

    def curves(self, entities: Iterable[Any], outer: _Holders) -> list[Curve]:
        curves = []
        for entity in entities:
            self._count(1)
            kind = entity.dxftype()
            # An entity of a kind that ezdxf doesn't know has its properties only as tags.
            given = entity.dxf.all_existing_dxf_attribs() | getattr(entity, "graphic_properties", dict)()
            name = readable(given.get("layer", "0"))
            # Layers are the same in any letter case.
            within = outer.on_layer(self.spellings.setdefault(name.casefold(), name))
            # Freezing hides all of a block, but switching off hides only what takes the block's layer.
            if within.frozen or (within.off and kind != "INSERT"):
                self.left_out.add(f"the hidden layer '{within.layer}'")
            elif kind in _NOTES:
                continue
            elif given.get("invisible"):
                self.left_out.add(f"each invisible {kind}")
            elif kind == "INSERT":
                curves += self._inserted(entity, within)
            elif not is_curve(entity):
                self.left_out.add("each polygon mesh" if kind == "POLYLINE" else f"each {kind}")
            elif len(points := points_of(entity, within.layer, self.warnings)) > 1:
                self._count(len(points) - 1)
                curves.append(Curve(within.layer, points))
        return curves

    def _count(self, vertices: int) -> None:
        self.vertices += vertices
        if self.vertices > limits.VERTICES:
            raise InputError(f"the drawing has more than the limit of {limits.VERTICES:,} vertices")

    def _inserted(self, insert: Any, within: _Holders) -> list[Curve]:
        block, name = insert.block(), readable(insert.dxf.name)
        if block is None:
            raise InputError(f"the block '{name}' is used but never defined")
        if block.block in within.blocks:
            raise InputError(f"the block '{name}' contains itself")
        within = replace(within, blocks=(*within.blocks, block.block))
        curves = self.curves(block, within)
        if block.block.is_xref or block.block.is_xref_overlay:
            curves = self._referenced(block.block, within) or curves
        curves = clipped(curves, insert, name, self.warnings)
        if not curves:
            return []
        self._count((insert.mcount - 1) * sum(len(curve.points) for curve in curves))
        matrix = insert.matrix44()
        return [placed(curve, matrix, shift) for shift in shifts(insert) for curve in curves]

    def _referenced(self, block: Any, within: _Holders) -> list[Curve]:
        """Return the curves of another drawing, whose layers join those of the same names."""
        name = readable(block.dxf.xref_path or block.dxf.name)
        try:
            if block.is_xref_overlay and len(within.files) > 1:
                raise InputError("an overlay shows only in the drawing that holds it")
            path = self._found(PureWindowsPath(name), within)
            if path not in self.documents:
                check_size(path, limits.MESH_BYTES - sum(each.stat().st_size for each in self.documents))
                with as_input_error():
                    self.documents[path] = load(path, self.warnings)
        except InputError as error:
            self.warnings.append(f"The external reference '{name}' is left out: {error}.")
            return []
        document = self.documents[path]
        alike = unit(document) in (None, unit(self.documents[self.path]))
        self.warnings.append(
            f"The external reference '{name}' is read from {path.relative_to(self.path.parent)}"
            + ("." if alike else f", whose unit is {unit(document)}; only the reference's scale is applied.")
        )
        # The outer drawing keeps its own state for the reference's layers, as "reference|layer".
        prefix = readable(block.dxf.name).casefold() + "|"
        kept = {
            key.removeprefix(prefix): each for key, each in within.layers.items() if key.startswith(prefix)
        }
        inner = replace(within, files=(*within.files, path), layers=_layers(document) | kept)
        shift = (block.dxf.base_point - document.header.get("$INSBASE", (0, 0, 0))).xyz
        return [Curve(each.layer, each.points + shift) for each in self.curves(document.modelspace(), inner)]

    def _found(self, name: PureWindowsPath, within: _Holders) -> Path:
        """Find a referenced file, by its relative path or else beside the drawing that names it."""
        if name.suffix.lower() != ".dxf":
            raise InputError("it isn't a DXF file; bind it into the drawing")
        folder = within.files[-1].parent
        for relative in [name.name] if name.anchor else [name.as_posix(), name.name]:
            path = (folder / relative).resolve()
            if path in within.files:
                raise InputError("it refers back to itself")
            if path.is_relative_to(self.path.parent) and path.is_file():
                return path
        raise InputError("it isn't in the drawing's folder; put it there, or bind it into the drawing")
