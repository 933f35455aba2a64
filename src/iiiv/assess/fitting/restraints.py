"""What a look at the stable diagram adds to a fit."""

from iiiv.files.documents import Record


class Guard(Record):
    """The rows that list `phases` are stable, so `rival` must not lie below their tangent."""

    phases: tuple[str, ...]
    rival: str


class Hold(Record):
    """A reaction of a binary that must not run, since it would make something that nothing shows.

    Each of `states` is a phase, its mole fraction of the second element, and its moles of atoms,
    which are positive for what would form. `sigma`, in J/mol, says how firmly it is held.
    """

    elements: tuple[str, ...]
    T: float
    states: tuple[tuple[str, float, float], ...]
    sigma: float
    what: str  # in words


class Restraints(Record):
    """The guards and holds of a fit. `gaps` are the phases that it has shown to have a miscibility
    gap.
    """

    guards: tuple[Guard, ...] = ()
    holds: tuple[Hold, ...] = ()
    gaps: tuple[str, ...] = ()
