"""What a look at the stable diagram adds to a fit."""

from iiiv.files.datasets.recipes import Guard, Hold
from iiiv.files.documents import Record


class Restraints(Record):
    """The guards and holds of a fit.

    `granted` are the holds that its recipe states, and `holds` those that its looks added. `gaps`
    are the phases that it has shown to have a miscibility gap.
    """

    guards: tuple[Guard, ...] = ()
    holds: tuple[Hold, ...] = ()
    gaps: tuple[str, ...] = ()
    granted: tuple[Hold, ...] = ()
