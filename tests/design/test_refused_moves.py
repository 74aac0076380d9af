"""A refused move leaves the search's memory as it was, whatever fields that has."""

from dataclasses import replace

import numpy as np

import linerplan
from linerplan.designer.chain import new_chain
from linerplan.designer.instance import build_instance
from linerplan.designer.kernel import moves, sailing, structures
from linerplan.designer.kernel.anneal import anneal
from linerplan.designer.kernel.rng import draw_uniform
from linerplan.flow.shortfall import timeless

SCRATCH = {
    "rng": "It must move on, or the same move would be drawn again.",
    "move": "Each move drafts it anew. Only idle_share lasts, which sets odds and prices nothing.",
    "paths": "Each move finds them afresh from the duals.",
    "matrices.saved": "The copies from which the inverse is put back.",
    "matrices.saved_rows": "Their places, of which only the first saved_count are read.",
    "matrices.direction": "Each pivot writes it before reading it.",
    "matrices.moving": "Likewise.",
    "matrices.seen": "Likewise.",
    "matrices.lane_rate": "Likewise, for the lanes that the pivot touches.",
    "matrices.lane_left": "Likewise.",
}
TWEAKS = {("tweak", tweak) for tweak in range(sailing.CHANGE_SPEED, sailing.ONE_SHIP_FEWER + 1)}
EVERY_KIND = {*range(len(moves._ODDS)), *TWEAKS, "revert"}


def entries_in_use(chain):
    """By the declared length of an axis."""
    lp = chain.lp
    return {
        structures.PORTS: slice(chain.trade.ports),
        structures.LANES: slice(chain.trade.lanes),
        structures.CLASSES: slice(chain.fleet.classes),
        structures.SERVICES: slice(chain.services.count),
        structures.ROWS: slice(lp.rows),
        structures.COLUMNS: np.r_[: lp.rows, structures.ROWS : lp.columns],
    }


def every_field(chain):
    """A live view of each field of each structure, but for the structures that are all scratch."""
    return {
        f"{name}.{field}": np.frombuffer(record.data, record.dtype)[field][0, ...]
        for name, record in chain._asdict().items()
        if name not in SCRATCH
        for field in record.dtype.names
    }


def contents(fields, in_use):
    return {
        name: view[tuple(in_use.get(length, slice(None)) for length in view.shape)].tobytes()
        for name, view in fields.items()
    }


def kind_of_move(chain, rng_before):
    """Of the move that was just refused, from its drafts and its first random number."""
    move, services, rules = chain.move, chain.services, chain.rules
    service, size = move.draft_service[0], move.draft_size[0]
    if not move.drafts:
        return None
    if move.tweak[0]:
        return "tweak", move.tweak[0]
    if service >= services.count or not services.calls[service]:
        return moves.OPEN
    if rules.max_changes >= 0:
        start = rules.start_port_at[service, : rules.start_calls[service]]
        return "revert" if np.array_equal(move.draft[0, :size], start) else None
    draw = getattr(draw_uniform, "py_func", draw_uniform)
    return np.searchsorted(moves._ODDS, draw(structures.blank(structures.Rng, state=rng_before)))


def refused_moves(chain, temperatures):
    """The kind of each refused move, and the fields that it left changed."""
    fields, before = every_field(chain), None
    for temperature in temperatures:
        if not before:
            in_use = entries_in_use(chain)
            before = contents(fields, in_use)
        rng_before = chain.rng.state
        anneal(chain, 1, temperature)
        after = contents(fields, in_use)
        changed = {name for name in before if after[name] != before[name]}
        if any("_before." in name for name in changed):  # Only a move that is kept renews these.
            before = None
        else:
            yield kind_of_move(chain, rng_before), changed


def limit_changes(chain, most):
    rules, services = chain.rules, chain.services
    rules.max_changes, rules.start_port_at = most, services.port_at
    rules.start_calls, rules.start_vessel = services.calls, services.vessel


def test_a_refused_move_leaves_every_field_as_it_was():
    case = linerplan.read_case("example:network")
    timed, untimed = build_instance(case), build_instance(replace(timeless(case), calls=()))
    # Ships that cannot slow down have hours to spare, so it matters where they wait.
    waiting = build_instance(linerplan.change(case, set={"vessels.min_speed": 19}))
    searches = [(untimed, None), (timed, None), (waiting, None), (untimed, 8)]
    kinds, written = set(), set()
    for seed, (instance, most_changes) in enumerate(searches * 10):
        chain, hot = new_chain(instance, (seed,)), 0.03 * instance.shipload
        anneal(chain, 0, hot)
        anneal(chain, 300, hot)
        if most_changes:
            limit_changes(chain, most_changes)
        # Only a cold search refuses small changes of speed.
        for kind, changed in refused_moves(chain, np.geomspace(hot, hot / 1e4, 800)):
            assert changed <= SCRATCH.keys(), f"seed {seed}, a move of kind {kind}"
            kinds.add(kind)
            written |= changed
        if kinds >= EVERY_KIND:
            break
    assert kinds >= EVERY_KIND
    # So some moves were refused only after pivots, and no field is excused without need.
    assert written == {name for name in SCRATCH if "." in name}
