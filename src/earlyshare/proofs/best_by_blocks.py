"""The old name of by_blocks."""

from .by_blocks import assess_top_block as assess_top_block
from .by_blocks import blocks_apply as blocks_apply
