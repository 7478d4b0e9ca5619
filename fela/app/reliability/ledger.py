"""samples.sqlite: each sample's outcome, written as soon as it is known."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fela.app.reliability.trial import Outcome
from fela.base.errors import FelaError, InputError

LEDGER = "samples.sqlite"
# A sample keeps no proof, so this goes up when a correction could change an outcome. Unset, it is 0.
_EDITION = 1
_TABLES = """
pragma synchronous = off;
create table if not exists study (digest text);
create table if not exists samples (
    number integer primary key, outcome text, solves integer, clipped integer,
    drawn text, reason text, moved blob
);
"""


class Ledger:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def outcome(self, number: int) -> str | None:
        row = self._connection.execute("select outcome from samples where number = ?", (number,)).fetchone()
        return str(row[0]) if row else None

    def add(self, number: int, it: Outcome) -> None:
        row = number, it.outcome, it.solves, it.clipped, json.dumps(it.values), it.reason, it.moved
        self._connection.execute("insert or replace into samples values (?, ?, ?, ?, ?, ?, ?)", row)

    def adopt(self, trusted: bool) -> int:
        """How many outcomes an earlier edition left. Unless `trusted`, they go to a table of their own."""
        (edition,) = self._connection.execute("pragma user_version").fetchone()
        if edition >= _EDITION:
            return 0
        (count,) = self._connection.execute("select count(*) from samples").fetchone()
        if count and trusted:
            return int(count)
        aside = f"create table samples_{edition} as select * from samples; delete from samples;"
        self._connection.executescript(
            f"begin; {aside * bool(count)} pragma user_version = {_EDITION}; commit;"
        )
        return int(count)

    def first(self, count: int) -> Iterator[tuple[int, Outcome]]:
        """In order, one at a time."""
        rows = self._connection.execute("select * from samples where number < ? order by number", (count,))
        for number, outcome, solves, clipped, values, *rest in rows:
            yield number, Outcome(outcome, solves, bool(clipped), tuple(json.loads(values)), *rest)


@contextmanager
def opened(folder: Path, digest: str) -> Iterator[Ledger]:
    """Each write is a transaction, so a killed run loses none that had ended."""
    try:
        connection = sqlite3.connect(folder / LEDGER, isolation_level=None, timeout=60)
        try:
            connection.executescript(_TABLES)
            connection.execute("insert into study select ? where not exists (select 1 from study)", (digest,))
            if connection.execute("select digest from study").fetchone()[0] != digest:
                raise InputError(
                    f"{folder}: holds the samples of another problem or seed; choose another folder"
                )
            yield Ledger(connection)
        finally:
            connection.close()
    except sqlite3.Error as error:
        raise FelaError(f"{folder / LEDGER}: can't be read or written: {error}") from None
