"""The former name of splits.py."""

from .splits import (
    Amounts,
    ByCounts,
    Division,
    SplitTable,
    built_in_text,
    by_counts,
    is_formula_of_weights,
    mechanism_name,
    read_split,
)

__all__ = [
    "Amounts",
    "ByCounts",
    "Division",
    "SplitTable",
    "built_in_text",
    "by_counts",
    "is_formula_of_weights",
    "mechanism_name",
    "read_split",
]
