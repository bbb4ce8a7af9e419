"""Storing an answer sheet's rows beside those of the other markers' sheets.

Markers share a class by rows or by columns. So a row replaces any earlier row that has a part in
common with it, and is joined to those that have none.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ...generator.course import Assignment
from ...solver.errors import InputError
from ..records import Record, Records
from ..taking_in import Batch, begin_batch
from .reading import FilledSheet

Value = TypeVar("Value")


def take_in_sheet(
    assignment: Assignment, sheet: FilledSheet, *, fresh: bool
) -> tuple[dict[str, Record], Batch]:
    """The records of everyone who has a filled row, as they are now stored."""
    store = Records.of(assignment)
    earlier = {} if fresh else store.load()
    _require_no_notebooks(sheet, earlier)
    begin_batch(assignment, fresh=fresh)
    taken = {id: _joined(row, earlier.get(id)) for id, row in sheet.records.items()}
    for record in taken.values():
        store.save(record)
    for id in earlier.keys() - taken.keys():
        _withdraw(earlier[id], sheet.source, store)
    assigned = Batch.load(assignment).assigned
    return taken, Batch("answer sheet", assigned=assigned, warnings=sheet.warnings)


def _require_no_notebooks(sheet: FilledSheet, earlier: Mapping[str, Record]) -> None:
    faults = [
        f"{row.origin}: {id} has handed in a notebook, which this row would replace."
        for id, row in sheet.records.items()
        if id in earlier and not earlier[id].is_on_paper
    ]
    if faults:
        mend = "Clear those rows, or add --fresh to set all earlier work aside."
        raise InputError("\n".join([*faults, f"Nothing was marked. {mend}"]))


def _joined(row: Record, before: Record | None) -> Record:
    if before is None:
        return row
    own, review = row.typed_in or {}, list(row.review)
    if not any((before.typed_in or {}).get(name) == row.source for name in own):
        known, before = before.review, _shelved(before, row.source)
        review += before.review[len(known) :]
    others = {name: file for name, file in (before.typed_in or {}).items() if file != row.source}
    replaced = {file for name, file in others.items() if name in own}
    kept = {name: file for name, file in others.items() if file not in replaced}
    if kept and not own:  # versions that were filled in on every marker's copy say nothing new
        return _only(before, kept)
    if lost := [name for name in others if name not in kept and name not in own]:
        review.append(
            f"{row.origin} replaced their row of {Path(others[lost[0]]).name}, "
            f"which also had {', '.join(lost)}."
        )
    if kept and before.version != row.version:
        review.append(f"{before.origin} gave another version. That of {row.origin} was used.")
    rest, found = _only(before, kept), row.extraction
    return replace(
        row,
        extraction=replace(
            found,
            responses=rest.extraction.responses | found.responses,
            written=rest.extraction.written | found.written,
        ),
        review=tuple(review),
        awarded=rest.awarded | row.awarded,
        typed_in=kept | own,
    )


def _withdraw(record: Record, source: str, store: Records) -> None:
    """A student whose row is now empty: a bare version is taken back, but never an answer."""
    if record.typed_in == {} and record.source == source:
        store.remove(record.student_id)
    elif (shelved := _shelved(record, source)) != record:
        store.save(shelved)


def _shelved(record: Record, source: str) -> Record:
    """Keep what an earlier file of this name gave: it may have been another marker's copy."""
    typed_in = record.typed_in or {}
    if source not in typed_in.values():
        return record
    reason = (
        f"{Path(source).name} no longer has the answers that it gave earlier, so they were kept. "
        "To drop them, grade the sheets again, the first with --fresh."
    )
    renamed = {
        name: f"{file} (earlier)" if file == source else file for name, file in typed_in.items()
    }
    return replace(record, typed_in=renamed, review=(*record.review, reason))


def _only(record: Record, typed_in: dict[str, str]) -> Record:
    def kept(values: Mapping[str, Value]) -> dict[str, Value]:
        return {name: value for name, value in values.items() if name in typed_in}

    found = record.extraction
    found = replace(found, responses=kept(found.responses), written=kept(found.written))
    return replace(record, extraction=found, awarded=kept(record.awarded), typed_in=typed_in)
