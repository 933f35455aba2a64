"""The titles, names and keys that the diagrams of any system share."""

from collections import Counter
from collections.abc import Iterable, Sequence

from iiiv.equilibria.scope import evidence_of
from iiiv.present.figures import style
from iiiv.present.figures.phase_diagrams import pressure_text, system_title
from iiiv.present.labels import phase_label
from iiiv.thermo.systems.system import System

_PRIMES = "′", "″", "‴", "⁗"

MOST_DOUBTS = 4  # lines below a figure


def title_of(system: System, P: float | None, what: str) -> str:
    """Return a title that names the model, its evidence, the pressure and any phase left out."""
    about = ", ".join(filter(None, [style.source_name(system.name), evidence_of(system)]))
    conditions = [f"at {pressure_text(P)}"] if P else []
    for word, names in (("without", system.suspended), ("with", system.restored)):
        conditions += [f"{word} {style.literal(', '.join(sorted(names)))}"] if names else []
    title = f"{system_title(system.elements)}{what} ({about})"
    return "\n".join(filter(None, [title, ", ".join(conditions)]))


def names_of(forms: Sequence[str], elements: tuple[str, ...]) -> list[str]:
    """Return what a figure calls each of some phases. Two of one form get primes."""
    labels, seen, names = (
        [style.literal(phase_label(form, elements), 16) for form in forms],
        Counter[str](),
        [],
    )
    for label in labels:
        names.append(
            label + (_PRIMES[seen[label] % len(_PRIMES)] if labels.count(label) > 1 else "")
        )
        seen[label] += 1
    return names


def field_name(forms: Sequence[str], elements: tuple[str, ...]) -> list[str]:
    """Return the names of the phases of a field, with any liquid first."""
    return names_of(sorted(forms, key=lambda form: ("LIQ" not in form, form)), elements)


def reaction_text(reaction: str, elements: tuple[str, ...]) -> str:
    """Return a reaction with the names that a figure gives its phases."""
    words = reaction.replace(",", " ,").split(" ")
    names = iter(names_of([word for word in words if word not in "+=,"], elements))
    return " ".join(word if word in "+=," else next(names) for word in words).replace(" ,", ",")


def add_doubts(figure: style.Figure, doubts: Iterable[str]) -> None:
    """Say on the figure what could not be calculated."""
    if lines := [style.literal(doubt, 130) for doubt in doubts][:MOST_DOUBTS]:
        figure.supxlabel("\n".join(lines), size=7, color=style.RED)
