"""The reachable distance matrix of a rotation: the paper's Rules 3 to 7."""

from dataclasses import replace

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.schema import Case, Service
from linerplan.service.network import Network, reachable_miles
from linerplan.service.sailing import Voyage


def reach_matrix(case: Case, service: Service) -> tuple[list[str], Floats]:
    """The called ports in the order of the ports table, and the miles from each to each."""
    network = Network.of(replace(case, links=()), [Voyage.of(case, service)])
    called = np.unique(network.port)
    miles = reachable_miles(
        network, np.zeros(len(case.ports), bool), called[:, None], called[None, :]
    )
    return [case.ports[port].port for port in called], miles
