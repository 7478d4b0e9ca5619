"""samples.sqlite: each sample's outcome, written as soon as it is known."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fela.app.reliability.outcome import SampleOutcome
from fela.base.errors import FelaError, InputError

DATABASE = "samples.sqlite"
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


class SampleDatabase:
    """The outcome of each sample that has been decided, by its number."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def __contains__(self, number: int) -> bool:
        return bool(self._connection.execute("select 1 from samples where number = ?", (number,)).fetchone())

    def add(self, number: int, sample: SampleOutcome) -> None:
        """Store a sample's outcome."""
        drawn = json.dumps(sample.values)
        row = number, sample.outcome, sample.solves, sample.clipped, drawn, sample.reason, sample.moved
        self._connection.execute("insert or replace into samples values (?, ?, ?, ?, ?, ?, ?)", row)

    def upgrade(self, keep_samples: bool) -> int:
        """Count the outcomes that an earlier edition left. Unless kept, they go to a table of their own."""
        (edition,) = self._connection.execute("pragma user_version").fetchone()
        if edition >= _EDITION:
            return 0
        (count,) = self._connection.execute("select count(*) from samples").fetchone()
        if count and keep_samples:
            return int(count)
        aside = (
            f"create table samples_{edition} as select * from samples; delete from samples;" if count else ""
        )
        self._connection.executescript(f"begin; {aside} pragma user_version = {_EDITION}; commit;")
        return int(count)

    def first(self, count: int) -> Iterator[tuple[int, SampleOutcome]]:
        """The outcomes of the first so many samples with their numbers, in order and one at a time."""
        rows = self._connection.execute("select * from samples where number < ? order by number", (count,))
        for number, outcome, solves, clipped, values, *rest in rows:
            yield number, SampleOutcome(outcome, solves, bool(clipped), tuple(json.loads(values)), *rest)


@contextmanager
def open_database(folder: Path, digest: str) -> Iterator[SampleDatabase]:
    """A study's database, which must be of this `digest`. Each write is a transaction, so none is lost."""
    try:
        connection = sqlite3.connect(folder / DATABASE, isolation_level=None, timeout=60)
        try:
            connection.executescript(_TABLES)
            connection.execute("insert into study select ? where not exists (select 1 from study)", (digest,))
            if connection.execute("select digest from study").fetchone()[0] != digest:
                raise InputError(
                    "holds the samples of another problem or seed; choose another folder", file=folder
                )
            yield SampleDatabase(connection)
        finally:
            connection.close()
    except sqlite3.Error as error:
        raise FelaError(f"{folder / DATABASE}: can't be read or written: {error}") from None
