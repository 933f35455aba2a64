"""Three elements: isothermal sections, reactions, and the liquidus surface."""
