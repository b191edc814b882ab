"""The old place of `Theorem`."""

from .prove import Theorem as Theorem
