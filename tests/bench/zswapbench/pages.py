# SPDX-License-Identifier: GPL-2.0-or-later
"""Puts generated text into the manual's pages."""

import re
from pathlib import Path

from .host import BenchError


def fill_page(page: Path, blocks: dict[str, str]) -> None:
    """Each block goes between the comments <!-- NAME --> and <!-- end of NAME -->."""
    text = page.read_text()
    for name, block in blocks.items():
        place = re.search(f"<!-- {name} -->\n(.*)<!-- end of {name} -->", text, re.DOTALL)
        if not place:
            raise BenchError(f"{page} has lost the comments that mark the place of '{name}': put them back")
        text = text[: place.start(1)] + (f"{block}\n" if block else "") + text[place.end(1) :]
    page.write_text(text)
