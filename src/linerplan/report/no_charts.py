"""What stands in for vl-convert where it cannot be installed, so that a page keeps its tables."""

import warnings
from typing import Any

_NOTICE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="30" viewBox="0 0 400 30">'
    '<text y="20" font-size="13">Not drawn: vl-convert-python is not installed.</text></svg>'
)


def vegalite_to_svg(spec: dict[str, Any], **options: Any) -> str:
    warnings.warn(
        "the page has its tables but no charts or map, since vl-convert-python is not installed. "
        "On Windows on ARM, install it and linerplan with the x64 build of Python.",
        stacklevel=1,  # From one place, Python shows it once however many charts there are.
    )
    return _NOTICE
