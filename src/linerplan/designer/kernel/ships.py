"""Share a class's ships among its services, one at a time to where it saves most."""

import numpy as np

from linerplan.designer.kernel.structures import Fleet, Move, Services
from linerplan.jit import compiled


@compiled
def share_ships(fleet: Fleet, services: Services, move: Move, vessel: int) -> None:
    """Set a class's ships and weekly cost, with the drafts in place. Too few ships cost infinitely."""
    count, spare, ships = 0, fleet.count[vessel], services.ships
    for service in range(services.count):
        size, its_vessel = services.calls[service], services.vessel[service]
        for i in range(move.drafts):
            if move.draft_service[i] == service:
                size, its_vessel = move.draft_size[i], move.draft_vessel[i]
        if size and its_vessel == vessel:
            ships[service], move.members[count] = services.fewest[service], service
            spare, count = spare - ships[service], count + 1
    while spare > 0:
        best, most = -1, 0.0
        for i in range(count):
            service = move.members[i]
            if ships[service] < services.most[service]:
                cost = services.cost[service]
                saving = cost[ships[service]] - cost[ships[service] + 1]
                if saving > most:
                    best, most = service, saving
        if best < 0:
            break
        ships[best], spare = ships[best] + 1, spare - 1
    move.idle_share[vessel] = max(spare, 0) / max(fleet.count[vessel], 1)
    total = 0.0
    for i in range(count):
        total += services.cost[move.members[i], ships[move.members[i]]]
    services.class_cost[vessel] = total if spare >= 0 else np.inf
