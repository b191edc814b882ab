"""CSV and its relatives, as spreadsheets, R and people write them."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from earlyshare import limits
from earlyshare.errors import InputError, LimitError

from .grid import Grid, Row, make_grid, too_large

TITLE_LINES = 50

_SAMPLE_LINES = 200
_LINES_IN_A_CELL = 4
_BRACKETED = re.compile(r'"[^"]*"|(\{[^{}"]*\}|\([^()"]*\)|\[[^\[\]"]*\])')
# Excel's hint, the fence of a pasted block, or a ruled line.
_NO_DATA = re.compile(r'"?sep=."?|```\w*|(?=.*[-=]{3})[-=+|\s]++')
_STAND_IN = "\ud800"  # Half of a surrogate pair, which decoded text does not hold.


def read_delimited(text: str, is_header: Callable[[list[str]], bool], marks: str) -> Grid:
    """Cut text into cells, at the delimiter that shows a header or else at the likeliest."""
    lines = list(_lines(text))
    delimiter = _delimiter_of_header(lines, is_header) or _likeliest(lines, marks)
    if delimiter == "\t" and _mixes_tabs_and_spaces(lines):
        delimiter = " "
    return make_grid((_row(number, line, delimiter) for number, line in lines), delimiter)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not blank, with their numbers. A cell in quotes may span a few."""
    lines, joined, count = text.replace("\xa0", " ").replace("\u200b", "").split("\n"), 0, 0
    for number, line in enumerate(lines, 1):
        if number <= joined or not line.strip() or _NO_DATA.fullmatch(line):
            continue
        if len(line) > limits.LINE_LENGTH:
            raise LimitError(
                f"Line {number} is past the limit of {limits.LINE_LENGTH:,} characters. Shorten it."
            )
        if (count := count + 1) > limits.CELLS // 2:
            raise too_large()
        if line.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', line):
            following = lines[number : number + _LINES_IN_A_CELL]
            extra = next((k for k, more in enumerate(following, 1) if more.count('"') % 2), 0)
            line, joined = " ".join([line, *following[:extra]]), number + extra
        yield number, line


def _delimiter_of_header(
    lines: Sequence[tuple[int, str]], is_header: Callable[[list[str]], bool]
) -> str | None:
    for number, line in lines[:TITLE_LINES]:
        for delimiter in ",;\t| ":
            cells = _row(number, line, delimiter).cells
            # A title may well hold the same words as a header.
            is_sentence = delimiter == " " and len(cells) > 2
            if not is_sentence and is_header(cells[: limits.COLUMNS]):
                return delimiter
    return None


def _likeliest(lines: Sequence[tuple[int, str]], marks: str) -> str:
    """Return the first mark that divides about as long a run of lines as any does."""
    sample = [(n, line) for n, line in lines if not _is_remark(line)][:_SAMPLE_LINES]
    runs = {mark: _longest_run(sample, mark) for mark in marks}
    longest = max(runs.values())
    with_digits = sum(1 for _, line in sample if re.search(r"\d", line))
    if 2 * longest <= min(with_digits or len(sample), _longest_run(sample, " ")):
        return " "
    mark = next(mark for mark in marks if runs[mark] >= max(longest - 1, min(longest, 2)))
    return " " if mark == "," and _only_decimal_commas(sample) else mark


def _mixes_tabs_and_spaces(lines: Sequence[tuple[int, str]]) -> bool:
    """Tell whether the lines differ when cut at tabs, and are alike when cut at spaces too."""
    sample = [line.strip() for _, line in lines if not _is_remark(line)]
    # The first may be a title or headings, unless its words come again.
    if sample and set(sample[0].split()).isdisjoint(" ".join(sample[1:]).split()):
        sample = sample[1:]
    shapes = {tuple(word[0].isdigit() for word in line.split()) for line in sample}
    return len(shapes) == 1 and len({line.count("\t") for line in sample}) > 1


def _longest_run(lines: Sequence[tuple[int, str]], mark: str) -> int:
    divided = [len(_row(number, line, mark).cells) > 1 for number, line in lines]
    return max((len(list(run)) for is_divided, run in groupby(divided) if is_divided), default=0)


def _only_decimal_commas(lines: Sequence[tuple[int, str]]) -> bool:
    """Tell whether the commas are decimal: so in `Red 0,5`, unless `Red 2,7` follows."""
    found = [re.fullmatch(r"([^,]+) \d+,\d+", line.strip()) for _, line in lines if "," in line]
    return len({match[1] for match in found if match}) == len(found)


def _is_remark(line: str) -> bool:
    """Tell whether the line is a comment. `#1` is none, since it may be a name."""
    return bool(re.match(r"\s*[#%](?!\s?\d|\w)", line))


def _row(number: int, line: str, delimiter: str) -> Row:
    def protect(match: re.Match[str]) -> str:
        return match[0].replace(delimiter, _STAND_IN) if match[1] else match[0]

    # People leave {A, B} and (1, 2) unquoted.
    text = line.replace("\t", " ").strip() if delimiter == " " else line
    reader = csv.reader([_BRACKETED.sub(protect, text)], delimiter=delimiter, skipinitialspace=True)
    try:
        cells = [cell.replace(_STAND_IN, delimiter).strip() for cell in next(reader)]
    except csv.Error as error:
        raise InputError(f"Line {number}: {error}. Save the file as CSV again.") from None
    ends_in_number = len(cells) > 1 and cells[-1][:1].isdigit()
    comment = line.lstrip().startswith("#") and (_is_remark(line) or not ends_in_number)
    return Row(number, cells, comment, numbered=bool(re.match(r'"\d+"', line)))
