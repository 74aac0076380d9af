"""Network design: annealing over services, each move priced by a compiled simplex method."""
