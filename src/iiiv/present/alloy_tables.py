"""The tables of crystals, melts and layers, and the sentences that they share with a reactor's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from iiiv.files import units
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.files.alloys import crystals, inputs, ternaries
from iiiv.files.formulas import GROUP_V
from iiiv.present.display import Display
from iiiv.present.formatting import Table, with_error
from iiiv.present.labels import table_label

EVIDENCE = {
    "assessed": "Assessed: fitted to measurements.",
    "anchored": "Anchored: held by one or a few measurements.",
    "estimated": "ESTIMATED: not fitted to any measurement of this alloy.",
    None: "From your database, whose evidence iiiv does not know.",
}
_LEAST_ERROR = 1e-4  # in a site fraction; the last digit that a formula shows
_NEVER_GROWN = 1e-4  # m; no layer is this thick


def evidence_note(evidence: str | None, has_errors: bool, on: str | None = None) -> str:
    sentences = [EVIDENCE[evidence]]
    if has_errors:
        sentences.append("± is one standard error, assumed ones included.")
    if on is None:
        sentences.append("It holds for a free crystal; for a layer, give --on.")
    return " ".join(sentences)


def _shown(value: float | None, sigma: float | None, scale: float = 1) -> str | None:
    return None if value is None else with_error(value * scale, (sigma or 0) * scale)


def _fraction(name: str, values: Any, sigmas: Any, bands: Any, scale: float = 1) -> str | None:
    """Return a fraction with its error; or with its band, where the error would leave 0 to 1."""
    if bands and name in bands:
        low, high = bands[name]
        return f"{values[name] * scale:.2g} ({low * scale:.2g} to {high * scale:.2g})"
    return _shown((values or {}).get(name), (sigmas or {}).get(name), scale)


def errors_text(solid: dict[str, float], sigma: Any, bands: Any) -> str:
    """Return the errors of a crystal's independent site fractions, such as "± 0.011 in Ga"."""
    metals = [name for name in solid if name in ("Al", "Ga", "In")]
    parts = []
    for name in [*metals[:-1], *[name for name in solid if name not in metals][:-1]]:
        if bands and name in bands:
            parts.append("{} from {:.2g} to {:.2g}".format(name, *bands[name]))
        elif sigma:
            parts.append(f"± {max(sigma[name], _LEAST_ERROR):.2g} in {name}")
    return ", ".join(parts)


def thickness_text(metres: float | None) -> str:
    if metres is None or metres > _NEVER_GROWN:
        return "no limit"
    return f"{float(f'{1e9 * metres:.2g}'):g} nm" if metres < 1e-6 else f"{1e6 * metres:.2g} µm"


def percent(mismatch: float) -> str:
    return f"{round(100 * mismatch, 3) + 0:.3f}"


def layer_note(on: str, row: Any, free: str = "", subject: str = "the layer") -> str:
    """Say how far a layer is from a match at 300 K, and what may become of it when it is thick."""
    mismatch = getattr(row, "mismatch_at_300K", row.mismatch)
    if thickness_text(row.critical_thickness) == "no limit":
        return f"At 300 K {subject} matches {on}, and has no critical thickness."
    fate = "crack or relax" if "N" in row.solid and mismatch < 0 else "relax"
    return (
        f"At 300 K {subject} is {percent(mismatch)} % off {on}, and coherent to at least "
        f"{thickness_text(row.critical_thickness)} (Matthews and Blakeslee). A thicker layer may "
        + (f"{fate}; relaxed, it {free}." if free else f"{fate}.")
    )


def _solvent_note(row: Any) -> list[str]:
    """Say that a solvent is not followed into the crystal, and what is doubtful about the melt."""
    notes = [
        f"The crystal is taken to hold no {name}, so no doping level is calculated."
        for name in row.liquid
        if name not in row.solid
    ]
    present = {name.lower() for name, x in row.liquid.items() if x}
    doubts = inputs().solvent_doubts.items() if notes and row.evidence else ()
    return notes + [doubt for system, doubt in doubts if present >= {*system.split("-")}]


def held_note(rows: Sequence[Any], on: str | None) -> list[str]:
    is_held = any(r.stability != "stable" and r.coherent_stability == "stable" for r in rows)
    return (
        [f"The free crystal is inside a miscibility gap, but {on} holds the layer together."]
        if is_held
        else []
    )


def with_remarks(
    title: str, header: list[str], rows: list[list[Any]], found: Any, notes: list[str]
) -> Table:
    """Return a table in which each remark stands once, below the rows that it marks."""
    remarks = list(dict.fromkeys(part for row in found for part in row.remark.split("; ") if part))
    sentences = [f"{remark[0].upper()}{remark[1:]}." for remark in remarks]
    if remarks and len(found) > 1:
        sentences = [f"[{n}] {sentence}" for n, sentence in enumerate(sentences, 1)]
        marks = (
            [f"[{n}]" for n, r in enumerate(remarks, 1) if r in row.remark.split("; ")]
            for row in found
        )
        header = [*header, "Remark"]
        rows = [[*row, " ".join(own)] for row, own in zip(rows, marks, strict=True)]
    return Table(title, header, rows, [*sentences, *notes])


def _gap_note(crystal: Any) -> str:
    kind = "direct" if crystal.direct else "indirect"
    light = f", or {1e6 * crystal.wavelength:.3f} µm" if crystal.wavelength else ""
    gap, doubts = f"{crystal.band_gap_eV:.3f} ± {crystal.sigma_band_gap_eV:.2g}", crystals().doubts
    trios = ternaries([name.upper() for name, y in crystal.solid.items() if y])
    newer = [doubts[name] for trio in trios if (name := "".join(map(str.title, trio))) in doubts]
    said = f"Its band gap is {gap} eV{light}, and {kind}: unstrained, at 300 K."
    return " ".join([said, *newer])


def crystal_table(found: Sequence[Any], on: str | None, display: Display) -> Table:
    first = found[0]
    header = [display.T_header(), "a / Å", "ΔH of mixing / (J/mol)", "Free crystal"]
    rows: list[list[Any]] = [
        [display.T(c.T), f"{1e10 * c.lattice:.4f}", _shown(c.H_mix, c.sigma_H_mix), c.stability]
        for c in found
    ]
    notes = [_gap_note(first)]
    if on:
        header += [f"Layer on {on}", "Mismatch at T / %", "Coherent at T to"]
        rows = [
            [
                *row,
                c.coherent_stability,
                percent(c.mismatch),
                thickness_text(c.critical_thickness_at_T),
            ]
            for row, c in zip(rows, found, strict=True)
        ]
        notes.append(layer_note(on, first, "is as stable as the free crystal"))
    if first.T_spinodal:
        limit = _shown(display.T(first.T_spinodal), first.sigma_T_spinodal)
        notes.append(f"The free crystal is unstable below {limit} {display.temperature}.")
    c_axis = (
        f" c is {1e10 * first.lattice_c:.4f} Å; both are those at 300 K." if first.lattice_c else ""
    )
    notes.append(f"ΔH is for a mole of formula units, and a is by Vegard's law.{c_axis}")
    notes.append(evidence_note(first.evidence, first.sigma_H_mix is not None, on))
    return Table(crystal_formula(first.solid), header, rows, notes)


def _in_plain_words(melt: Any, display: Display, is_alone: bool) -> Any:
    """Return a melt whose remark names only the first solid that would freeze out of it."""
    if not melt.stable_solid:
        return melt
    from iiiv.equilibria.alloys.liquidus import FREEZES_OUT  # it loads pycalphad

    solid = table_label(melt.stable_solid, tuple(map(str.upper, melt.liquid)))
    said = f"this melt would be partly solid, since {solid} freezes out of it first"
    if is_alone:
        top = display.T_text(melt.stable_liquidus, ".0f")
        said = (
            f"this melt would be partly solid at {display.T_text(melt.T)}. {solid} starts to "
            f"freeze out at {top}"
        )
    parts = melt.remark.split("; ")
    return replace(melt, remark="; ".join(said if FREEZES_OUT in p else p for p in parts))


def melt_tables(found: Sequence[Any], on: str | None, display: Display) -> list[Table]:
    """Return what to weigh, and then the melt itself."""
    first, names, per_kg = (
        found[0],
        list(next(m.liquid for m in found if m.liquid)),
        1 / units.conversion(display.mass, "kg")[0],
    )
    parts = list(dict.fromkeys(name for m in found for name in m.charge or ()))
    varied = [n for n in names if n not in first.solid and len({m.T for m in found}) < len(found)]
    masses = [
        [
            display.T(m.T),
            *(m.liquid and f"{m.liquid[n]:.4g}" for n in varied),
            *(
                _shown((m.charge or {}).get(n), (m.sigma_charge or {}).get(n), per_kg)
                for n in parts
            ),
        ]
        for m in found
    ]
    fractions: list[list[Any]] = []
    for m in found:
        shares = display.shares(m.liquid) if m.liquid else {}
        scales = {n: shares[n] / m.liquid[n] if shares.get(n) else 1 for n in names}
        fractions.append(
            [display.T(m.T), *(_fraction(n, m.liquid, m.sigma, m.bands, scales[n]) for n in names)]
        )
    found = [_in_plain_words(m, display, len(found) == 1) for m in found]
    notes = [*held_note(found, on), *_solvent_note(next(m for m in found if m.liquid))]
    if twin := next((m for m in found if m.other_liquid), None):
        of_v = [name for name in twin.solid if name.upper() in GROUP_V]
        melt = ", ".join(f"{name} {x:.3g}" for name, x in twin.other_liquid.items())
        notes.append(
            f"At {display.T_text(twin.T)} a second melt is saturated with it too: {melt}. "
            f"Ask for that with --branch {of_v[0]}."
        )
    if on and (relaxed := next((m for m in found if m.free_liquid), None)):
        melt = ", ".join(f"{name} {x:.3g}" for name, x in relaxed.free_liquid.items())
        notes.append(
            layer_note(
                on, relaxed, f"grows as a free crystal from {melt} at {display.T_text(relaxed.T)}"
            )
        )
    elif on:
        notes.append(layer_note(on, first))
    notes.append(evidence_note(first.evidence, any(m.sigma for m in found), on))
    title = (
        f"To weigh for {crystal_formula(first.solid)}{f' on {on}' if on else ''}, in {display.mass}"
    )
    header = [display.T_header(), *map(display.x_header, names)]
    if len(found) > 1 and any(m.stable_solid for m in found):
        header.append(display.T_header("True liquidus"))
        for row, m in zip(fractions, found, strict=True):
            row.append(m.stable_liquidus and f"{display.T(m.stable_liquidus):.0f}")
    return [
        Table(title, [display.T_header(), *(f"x({n})" for n in varied), *parts], masses),
        with_remarks("The saturated melt", header, fractions, found, notes),
    ]


def _what_else_freezes(row: Any, display: Display) -> str:
    """Say what freezes from a melt before its crystal can. It is empty if nothing does."""
    if row.stable_liquidus is None or row.stable_liquidus <= (row.T_liquidus or row.T):
        return ""
    solid = table_label(row.stable_solid, tuple(map(str.upper, row.liquid)))
    liquidus = display.T_text(row.stable_liquidus, ".1f")
    return f"The liquidus is {liquidus}, and the first solid is {solid}"


def _distribution_note(row: Any) -> str:
    """Give k = x(solid) / x(melt). A site fraction is twice the mole fraction in the crystal."""
    k = (f"{name} {y / 2 / row.liquid[name]:.3g}" for name, y in row.solid.items() if y)
    return f"Distribution coefficients at the liquidus, k = x(solid) / x(melt): {', '.join(k)}."


def layer_table(found: Sequence[Any], on: str | None, display: Display) -> Table:
    first = found[0]
    if other := _what_else_freezes(first, display):
        crystal = f"N{first.remark[1:]}."
        if first.solid:
            at = f"{_shown(display.T(first.T), first.sigma_T)} {display.temperature}"
            formula = crystal_formula(first.solid)
            crystal = f"{formula} would form only at {at}, if nothing else had frozen by then."
        further = "For all that freezes on further cooling, use `iiiv phases` with --scheil."
        return Table(other, [], [], [crystal, further, EVIDENCE[first.evidence]])
    header = [display.T_header(), "Solid", *map(display.x_header, first.liquid), "Frozen / at%"]
    rows: list[list[Any]] = [
        [
            f"{display.T(row.T):.2f}",
            crystal_formula(row.solid),
            *(f"{x:.4g}" for x in display.shares(row.liquid).values()),
            f"{100 * row.fraction_solid:.4g}",
        ]
        for row in found
    ]
    notes = [_distribution_note(first), *_solvent_note(first)]
    if first.thickness is not None:
        header.append("Thickness / µm")
        rows = [[*row, f"{1e6 * r.thickness:.4g}"] for row, r in zip(rows, found, strict=True)]
    if on and len(found) > 1:
        header += ["Mismatch at 300 K / %", "Coherent to at least"]
        rows = [
            [*row, percent(r.mismatch), thickness_text(r.critical_thickness)]
            for row, r in zip(rows, found, strict=True)
        ]
    if on:
        free = (
            first.free_solid and f"tends to the free crystal {crystal_formula(first.free_solid, 3)}"
        )
        notes.append(layer_note(on, first, free or "", "the first solid"))
    if len(found) > 1:
        notes.append(
            "The melt stays mixed and saturated, and all that freezes goes into the layer."
        )
    notes.append(evidence_note(first.evidence, first.sigma_T is not None, on))
    title = (
        f"The liquidus is {_shown(display.T(first.T), first.sigma_T)} {display.temperature}, and "
        f"the first solid is {crystal_formula(first.solid)}"
    )
    if errors := errors_text(first.solid, first.sigma_solid, first.bands):
        title += f" ({errors})"
    return with_remarks(title, header, rows, found, notes)


def supersaturation_table(found: Sequence[Any], on: str | None, display: Display) -> Table:
    """Return the supersaturation of a melt at each temperature, and its liquidus."""
    first = found[0]
    header = [display.T_header(), "Supersaturation / (J/mol)", "Crystal"]
    rows: list[list[Any]] = [
        [
            display.T(r.T),
            _shown(r.supersaturation, r.sigma_supersaturation),
            crystal_formula(r.solid),
        ]
        for r in found
    ]
    notes = [
        "It is for a mole of formula units of bulk crystal; below zero, the crystal dissolves."
    ]
    if first.T_liquidus and (other := _what_else_freezes(first, display)):
        notes.append(f"{other}.")
    if first.T_liquidus:
        top = _shown(display.T(first.T_liquidus), first.sigma_T)
        notes.append(f"The melt is saturated at {top} {display.temperature}.")
    notes += [
        *_solvent_note(first),
        evidence_note(first.evidence, first.sigma_solid is not None, on),
    ]
    return with_remarks("The crystal that gains most from this melt", header, rows, found, notes)
