"""A result as one HTML file that needs no network and runs no script."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from linerplan.errors import printable
from linerplan.plan.result import Result
from linerplan.report.registry import presentation_of
from linerplan.report.tables import Card, Figure, Marked


def page_html(result: Result) -> str:
    def finish(value: object) -> object:
        return printable(value) if type(value) is str else value

    jinja = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=finish,
    )
    jinja.tests |= {
        "figure": lambda b: isinstance(b, Figure),
        "marked": lambda value: isinstance(value, Marked),
        "card": lambda b: isinstance(b, Card),
    }
    template = jinja.from_string(
        (files("linerplan.report.formats") / "page.html").read_text("utf-8")
    )
    presentation = presentation_of(result)
    digest = presentation.digest_of(result)
    blocks = list(presentation.page(result, digest))
    return template.render(digest=digest, blocks=blocks, presentation=presentation)
