"""The declarations agree with the public functions, and ask nothing that the desk cannot do."""

import inspect
from pathlib import Path

import pytest

import linerplan
from linerplan.commands.catalogue import COMMANDS
from linerplan.desk.recipes import Recipe
from tests.cli.test_commands import loaded_by

AT_THE_DESK = [option for c in COMMANDS.values() if c.label for option in c.options if option.label]


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"desk"}))
def test_a_declared_default_is_that_of_the_function(name):
    """The desk leaves out an option that has its default, and the terminal passes it."""
    parameters = inspect.signature(getattr(linerplan, name.replace("-", "_"))).parameters
    shared = [option for option in COMMANDS[name].options if option.name in parameters]
    assert shared
    for option in shared:
        if option.default is not None:
            assert option.default == parameters[option.name].default, option.usage


def test_an_option_means_the_same_in_every_form():
    """They share one control, and one field of the recipe."""
    meanings = {
        (x.name, x.type, x.default, x.min, x.max, x.label, x.ticked, x.placeholder)
        for x in AT_THE_DESK
    }
    assert len(meanings) == len({option.name for option in AT_THE_DESK})


def test_the_desk_is_asked_for_no_required_option_and_no_file_but_its_own_plans():
    assert [option.usage for option in AT_THE_DESK if option.required] == []
    files = {option.name for option in AT_THE_DESK if option.type in (Path, list[Path])}
    assert files == {"services", "previous"}


def test_a_saved_recipe_keeps_its_keys_and_gives_its_command():
    saved = {
        "command": "design", "time_limit": 90.0, "set": {"fuel_price": "700"}, "scale": {},
        "rotation": "A > B", "keep": ["S1", "S2"], "fresh": True, "max_changes": 0,
        "call_worth": True, "baseline": "cargo-first", "encoding": None, "decimal": "comma",
        "has_services": True, "has_previous": False, "has_base": False,
    }  # fmt: skip
    recipe = Recipe.model_validate(saved)
    assert saved.items() <= recipe.model_dump().items()
    assert " ".join(recipe.arguments(Path("case"), Path())) == (
        "design case --services services.json --set fuel_price=700 --decimal comma --keep S1 "
        "--keep S2 --fresh --max-changes 0 --baseline cargo-first --time-limit 90"
    )


def test_help_imports_neither_the_desk_nor_any_public_function():
    assert not loaded_by("--help") & {"linerplan.desk", "linerplan.api", "pydantic", "numpy"}


def test_solve_imports_neither_the_desk_nor_other_commands():
    others = (
        "bookings",
        "compare",
        "design",
        "empties",
        "frames",
        "schedules",
        "sheets",
        "studies",
    )
    unwanted = {"linerplan.desk", "linerplan.designer", *(f"linerplan.api.{x}" for x in others)}
    assert not loaded_by("solve", "example:six-ports") & unwanted
