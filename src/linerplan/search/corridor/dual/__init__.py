"""A bound on a corridor with transit limits, by Lagrangian decomposition.

A linear program lets each lane count on different calls being skipped. Here each port plans a whole
round trip of its own, for the cargo that leaves it, and another for the cargo that reaches it. These
copies of the round trip share the ship's costs, and pay each other for the legs and calls that
they use. Whatever those prices are, the copies' best profits add up to a bound. `decomposition`
moves the prices until the copies agree on average, and `branching` splits the choices where they
still mix rotations.

Each step can only flatter a plan: a leg has the hours of its band's top speed and the cost of its
cheapest, delays are rounded down, and cranes take no time.
"""
