"""How a sheet is printed."""

import re
from typing import Any

from linerplan.errors import printable

SHORT_SIDE, LONG_SIDE = 715, 1045
"""In pixels at full size, of an A4 page within its side margins."""
TOP_AND_FOOT = 60
"""In pixels, what the header and the footer take beyond such margins."""
_A4 = 9
_MOST_LETTERS = 100  # With each & doubled, that keeps within the 255 of a header.


def set_up_page(sheet: Any, header: str, footer: str, *, landscape: bool) -> None:
    sheet.set_paper(_A4)
    if landscape:
        sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4, top=0.75, bottom=0.65)
    if header:
        sheet.set_header(f"&L&B{_as_text(header)}")
    sheet.set_footer(f"&L{_as_text(footer)}&RPage &P of &N")


def _as_text(text: str) -> str:
    """In a header, & starts a code. XlsxWriter finds that of a picture even in the `&&G` of P&G."""
    text = " ".join(printable(text).split())
    if len(text) > _MOST_LETTERS:
        text = text[: _MOST_LETTERS - 1] + "…"
    return re.sub(r"&(?=G|\[)", "& ", text).replace("&", "&&")
