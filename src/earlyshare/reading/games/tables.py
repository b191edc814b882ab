"""Games from tables: weights by player, or values by coalition."""

import re
from collections.abc import Sequence
from dataclasses import replace

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, brief
from earlyshare.reading.files.grid import Row
from earlyshare.reading.files.text import located
from earlyshare.theory.games.construction import check_names
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.parametric import AnyGame

from . import words
from .columns import choose_columns, filled_columns, holds_numbers, standard_columns
from .decimals import Cell, in_percent, is_number, read_column, read_value_column
from .headings import Table, heading_key
from .labels import Label, lists_every_coalition, lists_some_coalition
from .listing import Entry, from_listing
from .options import Options, annotated
from .quotas import QUOTA_FORMS, read_weighted
from .skipping import refuse_names, skip_flag, without_names
from .summaries import Voter, is_summary_label, note_likenesses, without_summaries
from .vectors import NUMBERS_ALONE, check_commas

_TICKS = {"0": False, "1": True, "false": False, "true": True}


def read_table(table: Table, options: Options, lists_coalitions: bool | None = None) -> AnyGame:
    """Read values by coalition or weights by player. By default, the table shows which."""
    if not options.columns and not standard_columns(table):
        if weights := _unnamed_weights(table):
            return _weights_alone(table, weights, options)
        if _has_a_column_for_each_player(table, options):
            return _ticked_coalitions(table, options)
        table = _upright(table)
    names, numbers = choose_columns(table, options.columns)
    kept = table._replace(rows=without_names(table.rows, [names], options))
    kept.note_unseen([numbers], options)
    if lists_coalitions is None:
        lists_coalitions = _lists_coalitions(kept, names, numbers, options)
    if lists_coalitions:
        return _coalitions(kept, kept.column(names), numbers, options)
    return _weights(kept, names, numbers, _left_out(table, kept, numbers, options), options)


def _left_out(table: Table, kept: Table, numbers: int, options: Options) -> Number:
    """Return what the skipped rows weigh, as far as they hold numbers."""
    if not options.skip:
        return 0
    try:
        quiet = replace(options, notes=[])
        cells = ([x for x in rows.cells(numbers) if is_number(x.text)] for rows in (table, kept))
        everything, rest = (sum(read_column(x, table.delimiter, quiet)) for x in cells)
    except InputError:
        return 0
    return everything - rest


def _unnamed_weights(table: Table) -> list[Cell]:
    """Return the cells of a table that is a single row or column of numbers."""
    columns, first = filled_columns(table), table.rows[0]
    if len(columns) == 1 and len(table.headings) < 2 and holds_numbers(table, columns[0]):
        return [Cell(row.line, row.filled[0]) for row in table.rows]
    if len(table.rows) > 1 or table.headings or not all(map(is_number, first.filled)):
        return []
    if table.delimiter == ",":
        check_commas(",".join(first.cells))
    return [Cell(first.line, cell) for cell in first.cells[columns[0] : first.width]]


def _weights_alone(table: Table, cells: Sequence[Cell], options: Options) -> Game:
    if options.quota is None:
        raise InputError(NUMBERS_ALONE)
    refuse_names(table.rows, options)
    table.note_unseen(filled_columns(table), options)
    weights = read_column(cells, table.delimiter, options)
    if len(table.rows) > 1 and len(cells) <= limits.PLAYERS:
        voters = [Voter(cell.line, "", x) for cell, x in zip(cells, weights, strict=True)]
        note_likenesses(voters, voters, options)
        if cells[0].text == str(options.quota).strip():
            flag = skip_flag(cells[0].line, "", options)
            options.notes.append(
                f"Line {cells[0].line} is read as a player. If it is the quota, give {flag}."
            )
    return read_weighted(options.quota, weights, options, in_percent=in_percent(cells))


def _upright(table: Table) -> Table:
    """Turn a row of names above a row of numbers into two columns."""
    first = table.rows[0]
    if len(table.rows) > 1 or not table.headings or sum(map(is_number, first.filled)) < 2:
        return table
    rows = [
        Row(first.line, [heading, first.at(k)], unseen={1: first.unseen.get(k, "")})
        for k, heading in enumerate(table.headings)
        if heading or first.at(k)
    ]
    headings = ["player", ""] if is_number(rows[0].at(1)) else rows.pop(0).cells
    return Table(headings, rows, table.delimiter)


def _has_a_column_for_each_player(table: Table, options: Options) -> bool:
    """Tell whether each row ticks its members with 0 or 1, as under `A,B,value`."""
    players = len(table.headings) - 1
    if players < 2 or (len(table.rows) < 2**players - 1 and not options.dividends):
        return False
    return all(row.at(k).lower() in _TICKS for row in table.rows for k in range(players))


def _ticked_coalitions(table: Table, options: Options) -> AnyGame:
    *players, _ = table.headings
    refuse_names(table.rows, options)
    table.note_unseen([len(players)], options)
    labels = [
        [name for k, name in enumerate(players) if _TICKS[row.at(k).lower()]] for row in table.rows
    ]
    return _coalitions(table, labels, len(players), options)


def _lists_coalitions(table: Table, names: int, numbers: int, options: Options) -> bool:
    if options.dividends:
        return True
    if (names, numbers) == standard_columns(table):
        return heading_key(table.heading(names)) == "coalition"
    labels = [label for label in table.column(names) if not _is_total(label)]
    if options.quota is not None:
        # Parties may be called coalitions, and be named after their members.
        return lists_every_coalition(labels)
    # With no quota anywhere, --monotone asks for values, even if few coalitions are listed.
    is_joined = any(re.search("[,+&{]", label) for label in labels)
    if options.monotone and is_joined and not any(map(is_summary_label, filter(None, labels))):
        return True
    return words.phrase_of(table.heading(names)) in words.COALITION or lists_some_coalition(labels)


def _coalitions(table: Table, labels: Sequence[Label], numbers: int, options: Options) -> AnyGame:
    cells = table.cells(numbers)
    values = read_value_column(cells, table.delimiter, options)
    entries = list(map(Entry, labels, values, (cell.line for cell in cells)))
    game = from_listing(_without_total(entries, options), options)
    is_cost = words.phrase_of(table.heading(numbers)).removeprefix("total ") in words.COST
    return annotated(game, is_cost)


def _without_total(entries: list[Entry], options: Options) -> list[Entry]:
    *others, last = entries
    label = last.coalition
    if not others or not _is_total(label):
        return entries
    # A player of that name would be in other coalitions too.
    elsewhere = words.words_of(" ".join(str(entry.coalition) for entry in others))
    if words.TOTAL.intersection(words.words_of(str(label)), elsewhere):
        return entries
    is_sum = last.value == sum(entry.value for entry in others)
    if not is_sum or not lists_every_coalition([str(entry.coalition) for entry in others]):
        flag = skip_flag(last.line or 0, str(label), options)
        # Among dividends, a row for N is a further dividend, and no total.
        or_everyone = "" if options.dividends else ", or write N for all the players"
        raise InputError(
            f"{last.place}{brief(label)} is not a coalition. Give {flag}{or_everyone}."
        )
    options.notes.append(f"Line {last.line}, {brief(label)}, is skipped: it gives a total.")
    return others


def _is_total(label: Label) -> bool:
    if not isinstance(label, str) or words.TOTAL.isdisjoint(words.words_of(label)):
        return False
    return is_summary_label(label)


def _weights(table: Table, names: int, numbers: int, left_out: Number, options: Options) -> Game:
    if len(table.rows) > 2 * limits.PLAYERS:
        raise LimitError(f"The rows are past the limit of {limits.PLAYERS} players. Use fewer.")
    rows = [row for row in table.rows if not _is_blank_summary(row, names, numbers, options)]
    if not rows:
        raise InputError("The table has no players. Add a row for each.")
    cells = table._replace(rows=rows).cells(numbers, names)
    weights = read_column(cells, table.delimiter, options)
    options.typed.update(zip(weights, (cell.text for cell in cells), strict=True))
    listed = [Voter(row.line, row.at(names), x) for row, x in zip(rows, weights, strict=True)]
    voters, quota_in_table = without_summaries(listed, left_out, options)
    first: dict[str, Voter] = {}
    for voter in voters:
        with located(f"Line {voter.line}"):
            check_names([voter.name])
        if (earlier := first.setdefault(voter.name, voter)) is not voter:
            raise InputError(
                f"Line {voter.line} repeats player {voter.name} of line {earlier.line}. "
                f"Rename one, or give {skip_flag(voter.line, '', options)}."
            )
    options.note_lookalikes(first)
    quota = _quota(quota_in_table, options)
    return read_weighted(quota, [x.weight for x in voters], options, [*first], in_percent(cells))


def _is_blank_summary(row: Row, names: int, numbers: int, options: Options) -> bool:
    """Tell whether the row is a total with no number, and note it if so."""
    label, number = row.at(names), row.at(numbers)
    if not _is_total(label) or number[:1] not in ("", "=") or label in options.named_players:
        return False
    options.notes.append(f"Line {row.line}, {brief(label)}, is skipped: it has no number.")
    return True


def _quota(in_table: Number | None, options: Options) -> object:
    if options.quota is not None:
        return options.quota
    if in_table is None:
        raise InputError(
            f"The rows read as players and weights, which need --quota. {QUOTA_FORMS} "
            "If they are coalitions, head the columns coalition,value."
        )
    options.notes.append(
        f"The quota {options.quote(in_table)} is the table's. Give --quota for another."
    )
    return in_table
