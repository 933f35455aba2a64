"""Small databases and datasets, and pycalphad as the independent solver."""

from pathlib import Path

import numpy as np
import pycalphad
from PIL import Image
from pycalphad import variables as v
from scipy.optimize import brentq

import iiiv

ROOT = Path(__file__).parents[1]
PYCALPHAD_DATABASES = Path(pycalphad.__file__).parent / "tests" / "databases"
NAMES = [a.name for a in iiiv.assessments()]
R = 8.3145


def assessment(name):
    return next(a for a in iiiv.assessments() if name in (a.name, a.system))


def tdb_text(name):
    return assessment(name).tdb.read_text("utf-8")


def edited(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


def toy(*phases):
    """A database of the invented elements A and B."""
    head = "ELEMENT VA VACUUM 0 0 0 !\nELEMENT A SOLID_A 10 0 0 !\nELEMENT B SOLID_B 20 0 0 !\n"
    return head + "TYPE_DEFINITION % SEQ * !\n" + "".join(phases)


def solution(name, G_A, G_B, *L):
    lines = [f"PHASE {name} % 1 1 !", f"CONSTITUENT {name} :A,B: !"]
    lines += [f"PARAMETER G({name},{e};0) 1 {G}; 6000 N !" for e, G in (("A", G_A), ("B", G_B))]
    lines += [f"PARAMETER L({name},A,B;{k}) 1 {term}; 6000 N !" for k, term in enumerate(L)]
    return "\n".join(lines) + "\n"


def compound(name, G, **sites):
    ratios, elements = " ".join(map(str, sites.values())), ":".join(sites)
    return (
        f"PHASE {name} % {len(sites)} {ratios} !\nCONSTITUENT {name} :{elements}: !\n"
        f"PARAMETER G({name},{elements};0) 1 {G}; 6000 N !\n"
    )


def dataset(output, phases, columns, sigma, rows, components="GA, AS", **keys):
    lines = ["reference: synthetic", "origin: calculated", f"components: [{components}]"]
    lines += [f"phases: [{phases}]", f"output: {output}", f"columns: [{columns}]"]
    lines += [f"sigma: {{{sigma}}}", *(f"{key}: {value}" for key, value in keys.items())]
    values = rows if isinstance(rows, str) else np.asarray(rows).tolist()
    return "\n".join([*lines, f"values: {values}"]) + "\n"


def condensed(database):
    return [name for name in database.phases if name != "GAS"]


def peer(database, elements, T, x, phases=None, P=1e5):
    """pycalphad's equilibrium: (x, name) of each phase in order, and the two potentials."""
    conditions = {v.T: T, v.X(elements[1]): x, v.P: P, v.N: 1}
    components = [*elements, *({"VA"} & database.elements)]
    found = pycalphad.equilibrium(database, components, phases or condensed(database), conditions)
    found = found.squeeze()
    pairs = zip(found.X.sel(component=elements[1]).values, found.Phase.values, strict=True)
    return sorted((float(x), str(n)) for x, n in pairs if n), [
        float(found.MU.sel(component=element)) for element in elements
    ]


def lowest_above(database, elements, tie, phases=None, P=1e5):
    """How far the lowest of pycalphad's samples of any phase lies above a tie line, in J/mol."""
    components = [*elements, *({"VA"} & database.elements)]
    points = pycalphad.calculate(
        database, components, phases or condensed(database), T=tie.T, P=P, N=1, pdens=300
    )
    X = points.X.sel(component=list(elements)).values.reshape(-1, 2)
    return np.nanmin(points.GM.values.ravel() - X @ tie.mu)


TRUE_LIQUID = [-25503.6, -4.3109, -5174.7]  # of Ga-As in ansara1994


def liquidus_dataset(rows, sigma="T: 3, X_AS: 2%"):
    return dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K, X_AS", sigma, rows)


# Invented. Its one eutectic is at 561.68 K.
SOUND = """\
ELEMENT VA VACUUM 0 0 0 !
ELEMENT AG FCC_A1 107.9 0 0 !
ELEMENT BI RHOMBO 209.0 0 0 !
TYPE_DEFINITION % SEQ * !
FUNCTION GA0 298.15 -7000+120*T-24*T*LN(T); 6000 N !
FUNCTION GB0 298.15 -7500+115*T-25*T*LN(T); 6000 N !
PHASE LIQUID:L % 1 1 !
CONSTITUENT LIQUID:L :AG,BI: !
PHASE FCC_A1 % 1 1 !
CONSTITUENT FCC_A1 :AG: !
PHASE RHOMBO % 1 1 !
CONSTITUENT RHOMBO :BI: !
PARAMETER G(FCC_A1,AG;0) 298.15 +GA0; 6000 N !
PARAMETER G(RHOMBO,BI;0) 298.15 +GB0; 6000 N !
PARAMETER G(LIQUID,AG;0) 298.15 +GA0+12000-10*T; 6000 N !
PARAMETER G(LIQUID,BI;0) 298.15 +GB0+9000-10*T; 6000 N !
PARAMETER L(LIQUID,AG,BI;0) 298.15 -6000; 6000 N !
"""
LAVES = """\
PHASE LAVES % 2 2 1 !
CONSTITUENT LAVES :AG,BI:AG,BI: !
PARAMETER G(LAVES,AG:AG;0) 298.15 +3*GA0+15000; 6000 N !
PARAMETER G(LAVES,BI:BI;0) 298.15 +3*GB0+15000; 6000 N !
PARAMETER G(LAVES,AG:BI;0) 298.15 +2*GA0+GB0-9000; 6000 N !
PARAMETER G(LAVES,BI:AG;0) 298.15 +GA0+2*GB0+39000; 6000 N !
"""


def line_of(text, part):
    return next(number for number, line in enumerate(text.split("\n"), 1) if part in line)


def symbols(*values):
    return "".join(f"FUNCTION VV{i:04d} 1 {value}; 10000 N !\n" for i, value in enumerate(values))


def assert_exact_jacobian(problem):
    """The gradient of chi2 that it gives, against central differences of 1 J/mol.

    Several sets of terms at once must also give what each does alone.
    """
    residuals, theta = problem.scoring, np.array(problem.system.theta) + 30 * problem.scales
    steps = np.diag(problem.scales)
    differences = [(residuals.chi2(theta + h) - residuals.chi2(theta - h)) / 2 for h in steps]
    r, slopes = residuals.with_jacobian(theta)
    slopes = slopes * problem.scales
    assert np.abs(slopes).max() > 0
    rounding = 1e-7 + 1e-10 * (r @ r)
    size = 2 * np.linalg.norm(r) * np.linalg.norm(slopes, axis=0)
    assert (np.abs(2 * r @ slopes - differences) <= 2e-3 * size + rounding).all()
    if hasattr(residuals, "of_sets"):  # ESPEI's likelihood has no such shortcut
        sets = theta + np.outer([0, 100, -300], problem.scales)
        assert np.allclose(residuals.of_sets(sets), [*map(residuals, sets)], 1e-6, 1e-6)


# Invented: the melting point in K and the entropy of fusion in J/(mol K) of three elements.
MELTING = {"AG": (1200.0, 10.0), "BI": (900.0, 12.0), "CU": (1000.0, 9.0)}


def ternary(*phases, melting=MELTING, liquid=""):
    """An ideal liquid of three elements over their pure solids, and further phases."""
    lines = ["ELEMENT VA VACUUM 0 0 0 !", "TYPE_DEFINITION % SEQ * !"]
    lines += [f"ELEMENT {e} SOLID_{e} 100 0 0 !" for e in melting]
    lines += ["PHASE LIQUID % 1 1 !", f"CONSTITUENT LIQUID :{','.join(melting)}: !"]
    for e, (T, S) in melting.items():
        lines.append(f"PARAMETER G(LIQUID,{e};0) 1 {T * S}-{S}*T; 6000 N !")
        lines.append(compound(f"SOLID_{e}", 0, **{e: 1}))
    return "\n".join([*lines, liquid, *phases])


def solubility(element, T, melting=MELTING):
    """Schröder's equation: x in an ideal melt that is saturated with the pure solid."""
    T_m, S = melting[element]
    return np.exp(S / R * (1 - T_m / T))


def eutectic_of(*elements):
    """The T at which the ideal solubilities of some pure solids add up to 1."""
    return brentq(lambda T: sum(solubility(e, T) for e in elements) - 1, 200, 1200, xtol=1e-10)


def changed_pixels(*paths):
    """Count the pixels of two pictures that differ by more than a palette or antialiasing does."""
    first, second = (np.asarray(Image.open(path).convert("L"), int) for path in paths)
    return (np.abs(first - second) > 96).sum() if first.shape == second.shape else first.size
