"""What stands in for a chart that cannot be drawn, so that a page keeps its tables."""

import warnings


def not_installed() -> str:
    return _notice(
        "vl-convert-python is not installed",
        "the page has its tables but no charts or map, since vl-convert-python is not installed. "
        "On Windows on ARM, install it and linerplan with the x64 build of Python.",
    )


def engine_failed(how: str) -> str:
    return _notice(
        "the chart engine failed",
        f"the page has its tables but lacks charts, since the chart engine {how}. "
        "If memory is limited, as by ulimit -v, lift the limit and write the page again.",
    )


def _notice(cause: str, warning: str) -> str:
    warnings.warn(warning, stacklevel=1)  # From one place, it shows once for all the charts.
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="30" viewBox="0 0 400 30">'
        f'<text y="20" font-size="13">Not drawn: {cause}.</text></svg>'
    )
