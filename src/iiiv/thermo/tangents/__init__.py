"""The fast paths of the binary solver: the tangents to each kind of phase along an isotherm."""
