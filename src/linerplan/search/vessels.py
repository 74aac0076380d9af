"""The vessel classes open to services whose vessel is blank."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from linerplan.budget import Budget
from linerplan.case.schema import Case, Service
from linerplan.errors import InfeasibleError
from linerplan.flow.model import Model
from linerplan.flow.solver import Solver
from linerplan.service.fleet import deploy
from linerplan.service.sailing import Voyage

Services = tuple[Service, ...]


def with_each_vessel(case: Case, service: Service) -> list[Service]:
    if service.vessel or not case.vessels:
        return [service]
    return [replace(service, vessel=vessel.vessel) for vessel in case.vessels]


def assignment_count(case: Case, services: Sequence[Service]) -> int:
    return math.prod(len(with_each_vessel(case, service)) for service in services)


def assignments(case: Case, services: Sequence[Service]) -> Iterator[Services]:
    return product(*(with_each_vessel(case, service) for service in services))


def fit_fleet(case: Case, choices: Sequence[Sequence[Service]]) -> Services:
    """One of each service's choices, so that the fleet suffices and capacity is greatest."""
    model, candidates = Model(), list[Service]()
    fleet = model.constraints(
        len(case.vessels), upper=[np.inf if v.count is None else v.count for v in case.vessels]
    )
    for options in choices:
        one, refusals = model.equations(1, 1), list[InfeasibleError]()
        for service in options:
            try:
                voyage = Voyage.of(case, service)
                deploy([voyage])
            except InfeasibleError as error:
                refusals.append(error)
                continue
            candidates.append(service)
            column = model.variables(
                1, voyage.vessel.capacity if voyage.vessel else 0, upper=1, kind="integer"
            )
            model.add(one, column)
            if voyage.vessel:
                model.add(fleet[case.vessels.index(voyage.vessel)], column, voyage.least_ships())
        if len(refusals) == len(options):
            raise InfeasibleError.joining(refusals)
    solver = Solver(model)
    solver.make_integer(model.columns_of("integer"))
    chosen = solver.solve_integer(Budget(), 0.01).values
    if chosen is None:
        raise InfeasibleError(
            "The fleet has too few ships for all the services, whichever vessels they take. "
            "Raise a count in vessels, or drop a service."
        )
    return tuple(candidates[i] for i in np.flatnonzero(chosen > 0.5))
