"""Each statement of a TDB reaches an energy, is idle for a known reason, or is reported."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from pycalphad import Database
from support import LAVES, PYCALPHAD_DATABASES, SOUND, edited, line_of, peer

import iiiv
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import format_definition, rewrite
from iiiv.thermo.database import loadable, parse_text
from iiiv.thermo.systems.opening import from_tdb

L0 = "L(LIQUID,AG,BI;0) 298.15 -6000; 6000 N"
MAGNET = "PARAMETER TC(FCC_A1,AG;0) 298.15 1000; 6000 N !\n"
MAGNET += "PARAMETER BMAGN(FCC_A1,AG;0) 298.15 2; 6000 N !\n"
DEFINITION = "TYPE_DEFINITION Q GES A_P_D FCC_A1 MAGNETIC -3 0.28 !\n"
LETTERED = edited(SOUND, "FCC_A1 % ", "FCC_A1 %Q ") + MAGNET
META = "PHASE AGBI_META % 2 1 1 !\nCONSTITUENT AGBI_META :AG:BI: !\n"
META += "PARAMETER G(AGBI_META,AG:BI;0) 298.15 +GA0+GB0-9000; 6000 N !\n"
SPARE = "PHASE SPARE % 1 1 !\nCONSTITUENT SPARE :AG,BI: !\n"
SPARE += (
    "PARAMETER G(SPARE,AG;0) 298.15 +GA0+3000; 6000 N !\nDEFAULT_COMMAND REJECT_PHASE SPARE !\n"
)

SAME_AS_SOUND = {
    "end member as L": edited(SOUND, "G(LIQUID,BI", "L(LIQUID,BI"),
    "function named E": SOUND.replace("GB0", "E"),
    "suffix in parameter": edited(SOUND, "L(LIQUID,", "L(LIQUID:L,"),
    "abbreviated phase": edited(SOUND, "L(LIQUID,", "L(LIQ,"),
    "abbreviated reject": SOUND + META + "DEFAULT_COMMAND REJECT_PHASE AGBI_M !\n",
    "free text": SOUND + "DATABASE_INFO Made up.'\n  Default settings are used.' !\n",
    "quote after keyword": SOUND + "DATABASE_INFO'\n A file'\n !\n",
    "added constituent": edited(SOUND, ":AG,BI: !", ":AG: !\nADD_CONSTITUENT LIQUID :BI: !"),
    "unclosed references": SOUND + "LIST_OF_REFERENCES\n NUMBER SOURCE\n R1 'A note'\n",
    "unclosed default": "DEFINE_SYSTEM_DEFAULT ELEMENT 2\n" + SOUND,
    "no final N": edited(SOUND, "-6000; 6000 N", "-6000; ,, 21ABC"),
    "NUL in a reference": SOUND + "LIST_OF_REFERENCES\n R1 'A\0\0 note'\n !\n",
    "leading zero": edited(SOUND, "+GA0; 6000", "+02*GA0-GA0; 6000"),
    "version data": SOUND + "VERSION_DATA Last week !\n",
    "mobility": SOUND + "PARAMETER MQ(FCC_A1&AG,AG;0) 298.15 -170000; 6000 N !\n",
    "rejected phase": SOUND + SPARE,
    "phase twice": SOUND + "PHASE FCC_A1 %2 1 1 !\nCONSTITUENT FCC_A1 :AG: !\n",
}


def eutectic(source):
    (point,) = iiiv.invariants(source)
    return point.T


@pytest.mark.parametrize("case", SAME_AS_SOUND)
def test_it_is_read_as_meant_and_its_export_is_right_in_plain_pycalphad(write, quiet, case):
    path = write("a.tdb", SAME_AS_SOUND[case])
    assert eutectic(path) == pytest.approx(561.68, abs=0.005)
    assert [p for p in iiiv.check(path) if p.severity == "error"] == []
    with warnings.catch_warnings(action="ignore"):
        plain = Database(iiiv.export(path, path.with_name("b.tdb")))
    phases = ["LIQUID", "FCC_A1", "RHOMBO"]
    for T, wet in ((561.6, False), (561.8, True)):
        found, _ = peer(plain, ("AG", "BI"), T, 0.5, phases)
        assert ("LIQUID" in dict(map(reversed, found))) == wet


@pytest.mark.parametrize("case", ["mobility", "rejected phase", "free text", "no final N"])
def test_a_sound_file_gets_no_warning_and_at_most_a_note(write, case):
    path = write("a.tdb", SAME_AS_SOUND[case])
    assert iiiv.invariants(path)
    assert {problem.severity for problem in iiiv.check(path)} <= {"note"}


def test_the_faults_of_a_rejected_phase_are_told_when_it_is_restored(write):
    with pytest.warns(iiiv.IiivWarning, match="missing end member"):
        iiiv.tie_lines(write("a.tdb", SOUND + SPARE), 400, restore="SPARE")


LOST = {
    "mistyped constituent": (edited(SOUND, "AG,BI;0", "AG,BE;0"), "AG,BE"),
    "not a constituent": (SOUND + "PARAMETER G(FCC_A1,BI;0) 1 +GB0; 6000 N !\n", "FCC_A1,BI"),
    "swapped sublattices": (SOUND + edited(META, "META,AG:BI", "META,BI:AG"), "BI:AG"),
    "end member of order 1": (edited(SOUND, "LIQUID,BI;0", "LIQUID,BI;1"), "BI;1"),
    "magnetism with no definition": (LETTERED, "TC("),
    "magnetism with no letter": (SOUND + MAGNET + DEFINITION, "TC("),
    "if then": (LETTERED + edited(DEFINITION, "Q GES", "Q IF (AG) THEN\n GES"), "IF (AG)"),
}


@pytest.mark.parametrize("case", LOST)
def test_a_parameter_that_is_lost_is_reported_with_its_line(cli, write, case):
    text, part = LOST[case]
    path, where = write("a.tdb", text), f"a.tdb:{line_of(text, part)}:"
    checked = cli("check", path)
    assert checked.status == 1
    assert where in checked.out
    for command in (["invariants"], ["tie-lines", "--T", 400], ["export", "-o", "b.tdb"]):
        assert where in cli(command[0], path, *command[1:]).err


@pytest.mark.parametrize("numbers", ["-3 0.28", "-3,.28", "-3.0 2.8E-01,"])
def test_magnetism_is_honoured(write, numbers):
    text = LETTERED + DEFINITION.replace("-3 0.28", numbers)
    assert eutectic(write("a.tdb", text)) == pytest.approx(619.76, abs=0.005)  # as pycalphad


def test_an_abbreviation_of_two_phases_is_an_error(write):
    text = SOUND + META + META.replace("META", "MORE") + "PARAMETER G(AGBI_M,AG:BI;0) 1 5; 9 N !\n"
    with pytest.raises(iiiv.InputError, match="could mean AGBI_META or AGBI_MORE"):
        iiiv.load(write("a.tdb", text))


def test_a_wrong_mass_is_named(write):
    with pytest.raises(iiiv.InputError, match=r"the mass of AG, '1.079\+02'"):
        iiiv.load(write("a.tdb", edited(SOUND, "107.9", "1.079+02")))


def test_many_long_lines_make_one_warning_with_a_count(write):
    (problem,) = iiiv.check(write("a.tdb", SOUND.replace("N !", "N" + " " * 40 + "!")))
    assert "7 of this kind" in problem.cause


def test_an_ionic_liquid_puts_its_anion_before_a_neutral(write):
    ions = "ELEMENT /- ELECTRON_GAS 0 0 0 !\nSPECIES AG+1 AG1/+1 !\nSPECIES BI-3 BI1/-3 !\n"
    melt = "PHASE MELT:Y % 2 1 1 !\nCONSTITUENT MELT:Y :AG+1:BI-3,VA,BI: !\n"
    for name, G in (
        ("G(MELT,AG+1:VA;0)", "+GA0+12000-10*T"),
        ("G(MELT,BI;0)", "+GB0+9000-10*T"),
        ("G(MELT,AG+1:BI-3;0)", "+3*GA0+GB0+20000-40*T"),
        ("L(MELT,AG+1:BI-3,BI;1)", "-2000"),
    ):
        melt += f"PARAMETER {name} 298.15 {G}; 6000 N !\n"
    solids = "".join(line for line in SOUND.splitlines(True) if "LIQUID" not in line)
    assert iiiv.check(write("a.tdb", solids + ions + melt)) == []


def test_a_phase_with_rt_ln_p_is_a_gas_whatever_its_name(write, quiet):
    text = re.sub(
        r"GAS(:G)?(?=[ ,])", "VAPOUR", iiiv.export("ga-n", write("a", "")).read_text("utf-8")
    )
    renamed, named = (iiiv.invariants(s, pressure="10kbar") for s in (write("a.tdb", text), "ga-n"))
    assert named[-1].fugacity > 1e9
    assert (renamed[-1].T, renamed[-1].fugacity) == pytest.approx((named[-1].T, named[-1].fugacity))


def energies(tdb):
    """Of each phase at fixed, uneven site fractions, as pycalphad's Model builds them."""
    system, T, found = from_tdb(tdb, quiet=True), np.array([700.0]), {}
    for phase in system.phases():
        y = phase.constitution.feasible(np.cos(np.arange(len(phase.model.site_fractions)))[None])
        found[phase.name] = phase.at_sites(T, 1e5, y)[0]
    return found


RICH = LETTERED + DEFINITION + LAVES + META + "PARAMETER L(LAVES,AG,BI:AG;0) 1 -900; 6000 N !\n"
RICH += "PARAMETER L(LIQUID,AG,BI;1) 1 700; 6000 N !\n"
SLIPS = [
    (
        r"(?<=[( ])(LIQUID|FCC_A1|RHOMBO|LAVES|AGBI_META|GA0|GB0)\b",
        lambda w: [w[:-1], w + "X", "X" + w],
    ),
    (r"(?<=\+)G[AB]0", lambda w: [w[:-1], w + "1"]),
    (r"(?<=[,:])(AG|BI)(?=[,:;])", lambda w: ["AU", w[0], "VA", "BI" if w == "AG" else "AG"]),
    (r"(?<=;)\d(?=\))", lambda w: [str(int(w) + 1), "7"]),
    (r"(?m)^[A-Z_]+", lambda w: [w[1:], w + "S", w[:3], w[0] + w[2:]]),
    (r"(?<=[GI]):(?=[AB])", lambda w: [",", "::"]),
    (r"(?<=AG),(?=BI)", lambda w: [":"]),
    (r"\b(G|L|TC|BMAGN)(?=\()", lambda w: ["G", "L", "TG", "BM"]),
]


@pytest.mark.parametrize("seed", range(12))
def test_after_one_slip_the_energies_are_the_same_or_we_say_so(seed):
    random, sound = np.random.default_rng(seed), energies(Tdb(RICH, "a"))
    for _ in range(25):
        pattern, variants = SLIPS[random.integers(len(SLIPS))]
        places = list(re.finditer(pattern, RICH))
        place = places[random.integers(len(places))]
        slip = random.choice(variants(place[0]))
        text = RICH[: place.start()] + slip + RICH[place.end() :]
        tdb = Tdb(text, "a")
        if not (tdb.fatal or tdb.problems or tdb.account(tdb.elements).problems):
            line = text.split("\n")[text.count("\n", 0, place.start())]
            # A slip can turn one sound interaction into another, which no reader could tell.
            assert "L(LAVES" in line or energies(tdb) == pytest.approx(sound), line


@pytest.mark.parametrize(
    ("file", "elements"),
    [("cumg.tdb", None), ("alfe.tdb", None), ("CoV-20Wan.tdb", None), ("crtiv_ghosh.tdb", "CR,TI")],
)
def test_on_real_files_just_the_used_parameters_move_pycalphads_energies(file, elements):
    """Each parameter gets a symbol of its own, which is looked for in pycalphad's models."""
    tdb = read_tdb(PYCALPHAD_DATABASES / file)
    tdb = Tdb(tdb.plain, file)
    names = {s: f"MARK{i}" for i, s in enumerate(tdb.source) if s.designator}
    marked = {
        s: format_definition(
            s.head, replace(s.ranges, limits=("1", "9000"), expressions=(f"+{name}",))
        )
        for s, name in names.items()
    }
    chosen = (elements or ",".join(tdb.elements)).split(",")
    system = from_tdb(tdb, chosen, quiet=True)
    system = replace(system, database=parse_text(rewrite(tdb.text, marked)), _phases={})
    found = {str(x) for name in system.phase_names for x in system.phase(name).model.G.free_symbols}
    used = {s.line for s in tdb.account(chosen).used}
    assert len(used) > 10
    assert {s.line for s, name in names.items() if name in found} == used & {s.line for s in names}


@pytest.mark.parametrize("path", sorted(PYCALPHAD_DATABASES.glob("*.tdb")), ids=lambda p: p.name)
def test_every_file_that_pycalphad_installs_is_read_and_balances(path, quiet):
    tdb = read_tdb(path).usable()
    account = tdb.account(tdb.elements)
    dormant = [problem for problems in account.dormant.values() for problem in problems]
    settled = {s.line for s in (*account.used, *account.idle)}
    settled |= {problem.line for problem in (*tdb.problems, *account.problems, *dormant)}
    assert {s.line for s in tdb.source if s.ranges} <= settled
    if len(tdb.text) < 50_000:
        assert parse_text(loadable(tdb)).phases
