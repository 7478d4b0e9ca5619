"""A result's times as a series of VTU files, with the collection that ParaView plays."""

from collections.abc import Iterator
from pathlib import Path

from fela.proof.quantities.findings import Findings
from fela.proof.quantities.overall import held_findings
from fela.proof.quantities.verdicts import Assessment
from fela.results.store.folder import SERIES
from fela.results.store.situations import governing_case
from fela.results.views.export import write_fields, write_vtu
from fela.results.views.fields import fields_of


def write_situations(assessment: Assessment, folder: Path) -> None:
    """Write the governing case's fields, and with times, NAME.pvd for the seepage and the mechanism."""
    write_fields(governing_case(assessment).findings, folder)
    entries: dict[str, list[str]] = {}
    for number, (time, findings) in enumerate(_worst_by_time(assessment)):
        fields, held = fields_of(findings), held_findings(findings)
        fields |= fields_of(held) if held else {}
        for name in (each for each in SERIES if each in fields):
            write_vtu(fields[name], findings.ground.origin, folder / (file := f"{name}-{number:03}.vtu"))
            entries.setdefault(name, []).append(f'<DataSet timestep="{time!r}" part="0" file="{file}"/>')
    for name, lines in entries.items():
        start = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n<Collection>'
        (folder / f"{name}.pvd").write_text(
            "\n".join([start, *lines, "</Collection>\n</VTKFile>\n"]), encoding="utf-8"
        )


def _worst_by_time(assessment: Assessment) -> Iterator[tuple[float, Findings]]:
    for time in dict.fromkeys(each.time for each in assessment.situations):
        cases = [case for case in assessment.cases.values() if case.situation.time == time]
        if time is not None and cases:
            yield time, min(cases, key=lambda case: case.judged.high / case.situation.resistance).findings
