"""Results of writing files."""

from dataclasses import dataclass

from .result import Answer


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Export(Answer):
    """`key` is the CSV file that says what each name in `output` means."""

    output: str
    key: str
    variables: int
    rows: int

    def _headline(self) -> str:
        size = f"{self.variables:,} variables and {self.rows:,} rows"
        return f"wrote {size} to {self.output}, and their key to {self.key}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Report(Answer):
    """`verdict` is that of `certify`; `plots` are the files saved beside the page."""

    output: str
    verdict: str
    plots: tuple[str, ...] = ()

    def _headline(self) -> str:
        return f"{self.verdict}: wrote {', '.join([self.output, *self.plots])}"
