"""The tables in a Markdown page."""

import html
import re
from itertools import groupby

from earlyshare import limits

from .grid import Grid, Row, make_grid, too_large

_RULE = re.compile(r"[\s|]*+:?-++:?\s*+(?:\|\s*+:?-++:?\s*+)*+\|?\s*+|\s*+[+|][-=+]++\|?\s*+")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(.+)\1")
_LINK = re.compile(r"\[([^\[\]]*)\]\([^()]*(?:\([^()]*\))?\)")


def markdown_tables(text: str) -> list[Grid]:
    """Find the runs of lines that have a rule under their headings, or each start with a bar."""
    all_lines = text.split("\n")
    if text.count("|") > limits.CELLS or sum(map(_is_in_table, all_lines)) > limits.ROWS:
        raise too_large()
    tables = []
    for in_table, run in groupby(enumerate(all_lines, 1), key=lambda item: _is_in_table(item[1])):
        if not in_table:
            continue
        lines = list(run)
        content = [(number, line) for number, line in lines if not _RULE.fullmatch(line)]
        is_framed = len(lines) > 1 and all(line.lstrip().startswith("|") for _, line in lines)
        if content and (len(content) < len(lines) or is_framed):
            tables.append(make_grid(Row(number, _cells(line)) for number, line in content))
    return tables


def _is_in_table(line: str) -> bool:
    return "|" in line or line.lstrip().startswith(("+-", "+="))


def _cells(line: str) -> list[str]:
    inner = line.strip().removeprefix("|").removesuffix("|")
    return [_plain(cell.strip()) for cell in re.split(r"(?<!\\)\|", inner)]


def _plain(cell: str) -> str:
    """Return a cell as it is displayed, without emphasis, links and escapes."""
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    unescaped = re.sub(r"\\([^\w\s])", r"\1", _LINK.sub(r"\1", cell))
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), unescaped).strip()
