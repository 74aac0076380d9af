"""Building a network of services from a fleet, by simulated annealing."""
