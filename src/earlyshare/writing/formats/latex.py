"""Documents as LaTeX. The body needs booktabs and amsmath."""

import re
import unicodedata
import warnings

from earlyshare.errors import EarlyshareWarning
from earlyshare.writing.document import Document, Marked, Math, Mixed, Steps, Table

_SPECIAL = str.maketrans(
    {c: "\\" + c for c in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}"}
    # After \\ or \item, a bracket or a star would be read as an argument.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "\n": "\\newline\n"}
)
_PREAMBLE = (
    "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{booktabs}\n"
    "\\usepackage{amsmath}\n"
)
_BEGINNING = "\\begin{document}\n\\raggedright\n\\setlength{\\parskip}{1ex}"
_ROWS_PER_PAGE = 45

# The default font lacks some letters. Its T1 version is used for those alone.
_T1 = r"\fontencoding{T1}\selectfont"
_LETTERS = {"ł": r"\l", "Ł": r"\L", "ø": r"\o", "Ø": r"\O", "æ": r"\ae", "Æ": r"\AE"}
_LETTERS |= {"œ": r"\oe", "Œ": r"\OE", "ß": r"\ss", "\N{LATIN SMALL LETTER DOTLESS I}": r"\i"}
_LETTERS |= {"ð": _T1 + r"\dh", "Ð": _T1 + r"\DH", "þ": _T1 + r"\th", "Þ": _T1 + r"\TH"}
_LETTERS |= {"đ": _T1 + r"\dj", "Đ": _T1 + r"\DJ", "ŋ": _T1 + r"\ng", "Ŋ": _T1 + r"\NG"}
_LETTERS |= {"\u2018": "`", "\u2019": "'", "“": "``", "”": "''", "\u2013": "--", "—": "---"}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "="}
_ACCENTS |= {"\u0306": "u", "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H"}
_ACCENTS |= {"\u030c": "v"}
# In each of these, # stands for the letter.
_ABOVE = {mark: f"\\{accent}{{#}}" for mark, accent in _ACCENTS.items()}
_ABOVE["\u0309"] = r"{\accent39 #}"
_ELSEWHERE = {"\u0323": r"\d{#}", "\u0326": r"\textcommabelow{#}", "\u0327": r"\c{#}"}
_ELSEWHERE |= {"\u0328": "{" + _T1 + r"\k{#}}", "\u0331": r"\b{#}", "\u031b": r"#\kern-.15em{'}"}
_SYMBOLS = "\N{MULTIPLICATION SIGN}…°€£§·±©¡¿"
"""pdflatex reads these as they stand."""
_STACKED = r"{\leavevmode\ooalign{%s\crcr\hidewidth\raise.5ex\hbox{%s}\hidewidth}}"


def to_latex(document: Document, standalone: bool) -> str:
    parts = [_block(block) for block in document]
    unknown = sorted({x for part in parts for x in part if not x.isascii()} - set(_SYMBOLS))
    if unknown:
        warnings.warn(
            f"pdflatex lacks {' '.join(unknown[:5])}, so a whole document shows code points. "
            "Give the players names in Latin letters, or use LuaLaTeX with a font that has these.",
            EarlyshareWarning,
            stacklevel=3,
        )
    if not standalone:
        return "\n\n".join(parts)
    preamble = _PREAMBLE + "".join(map(_stand_in, unknown)) + _BEGINNING
    return "\n\n".join([preamble, *parts, "\\end{document}"])


def _stand_in(character: str) -> str:
    """Let pdflatex, the only engine with this command, print a code point for the character."""
    code = f"{ord(character):04X}"
    declaration = f"\\DeclareUnicodeCharacter{{{code}}}{{{{[}}U+{code}]}}"
    return f"\\ifdefined\\DeclareUnicodeCharacter{declaration}\\fi\n"


def _block(block: str | Table | Steps) -> str:
    if isinstance(block, Math):
        return f"\\[\n{block.latex}\n\\]"
    if isinstance(block, str):
        return _text(block)
    if isinstance(block, Steps):
        items = (f"\\item {_text(words)}\\\\\n{_text(x)}\n" for words, x in block.items)
        return "\\begin{enumerate}\n" + "".join(items) + "\\end{enumerate}" if block.items else ""
    columns = "l" * (len(block.headings) - 1) + ("p{0.45\\linewidth}" if block.prose else "l")
    heading, *lines = (
        " & ".join(map(_text, row)) + " \\\\" for row in (block.headings, *block.rows)
    )
    top = [f"\\begin{{tabular}}{{{columns}}}", "\\toprule", heading, "\\midrule"]
    pages = (lines[k : k + _ROWS_PER_PAGE] for k in range(0, len(lines), _ROWS_PER_PAGE))
    return "\n\n".join("\n".join([*top, *x, "\\bottomrule", "\\end{tabular}"]) for x in pages)


def escaped(text: str) -> str:
    """Return text that LaTeX sets as it reads."""
    return _in_ascii(re.sub("-(?=-)", "-{}", text.translate(_SPECIAL)))


def _text(text: str) -> str:
    if isinstance(text, Math):
        return f"${text.latex}$"
    if isinstance(text, Mixed):
        return "".join(map(_text, text.parts))
    return f"\\textbf{{{escaped(text)}}}" if isinstance(text, Marked) else escaped(text)


def _in_ascii(text: str) -> str:
    """Return the text with a command for each Latin letter that is not ASCII. Others stay."""
    return re.sub("[^\0-\x7f][\u0300-\u036f]*|[A-Za-z][\u0300-\u036f]+", _command, text)


def _command(found: re.Match[str]) -> str:
    base, *marks = list(unicodedata.normalize("NFD", found[0]))
    is_latin = base in _LETTERS or (base.isascii() and base.isalpha())
    if not is_latin or not set(marks) <= _ABOVE.keys() | _ELSEWHERE.keys():
        return found[0]
    letter = f"{{{_LETTERS[base]}}}" if base in _LETTERS else base
    for place, mark in enumerate(mark for mark in marks if mark in _ABOVE):
        if place:
            letter = _STACKED % (letter, _ABOVE[mark].replace("#", r"\hbox{}"))
        else:
            letter = _ABOVE[mark].replace("#", r"\i" if letter == "i" else letter)
    for mark in marks:
        letter = _ELSEWHERE.get(mark, "#").replace("#", letter)
    return letter
