import subprocess
import sys

import cantera
import numpy as np
import pytest
from pycalphad import Database, calculate
from support import ROOT

import iiiv
from iiiv.present.exports.species_tdb import constituent_name, phase_name
from iiiv.thermo.substances.functions import state
from iiiv.thermo.substances.nasa import nasa7, nasa7_limits

pytestmark = pytest.mark.usefixtures("quiet")

SPECIES = iiiv.species()
MOVPE = "TMG:1e-4, NH3:0.3, H2:0.7"


def cp_h_s(thermo, T):
    return np.array([[thermo.cp(t), thermo.h(t), thermo.s(t)] for t in T]).T / 1000


def test_76_are_przhevalskiis_and_each_doubt_has_its_reason():
    assert sum(s.database == "przhevalskii1998" for s in SPECIES) == 76
    assert all(s.source and s.standard_pressure in (1e5, 101325) for s in SPECIES)
    assert all(s.reason for s in SPECIES if s.status != "sound")


@pytest.mark.parametrize("alias", ["TMG", "TMGa", "Ga(CH3)3", "trimethylgallium"])
def test_aliases_lead_to_one_species(alias):
    assert iiiv.species_properties(alias, 500)[0].species == "TMG"


@pytest.mark.parametrize(
    "name", ["H", "H2", "N", "N2", "NH3", "HCl", "Cl", "Cl2", "CH3", "CH4", "C2H4", "C2H6", "Al(g)"]
)
def test_species_agree_with_those_that_cantera_ships(name):
    """Two compilations; Cantera's numbers are for 1 bar."""
    theirs = {s.name.upper(): s for s in cantera.Species.list_from_file("nasa_gas.yaml")}
    T = [400, 800, 1200]
    Cp, H, S = cp_h_s(theirs[name.removesuffix("(g)").upper()].thermo, T)
    ours = iiiv.species_properties(name, T)
    assert [row.Cp for row in ours] == pytest.approx(Cp, rel=0.025)
    assert [row.H for row in ours] == pytest.approx(H, abs=1500)
    assert [row.S for row in ours] == pytest.approx(S - 8.3145 * np.log(1.01325), abs=1)


def test_cantera_reads_the_yaml_and_gives_the_same_numbers(tmp_path):
    path = str(iiiv.export("species", tmp_path, format="cantera"))
    loaded = {s.name: s.thermo for s in cantera.Species.list_from_file(path)}
    for species in SPECIES:
        T = np.linspace(*species.T_range, 5) - 1e-6 * (not species.phi)
        (Cp, H, S), exact = cp_h_s(loaded[species.id], T), state(species, T)
        if species.name == "AsH3" or (species.database == "tdb" and species.phase != "g"):
            assert pytest.approx(exact[3], abs=1) == H - T * S, species.name  # as the file says
        else:
            assert np.array([Cp, H, S]) == pytest.approx(exact[:3], abs=1e-5), species.name
        assert loaded[species.id].reference_pressure == 101325
    assert "GA3N3" not in cantera.Solution(path, "gas").species_names
    assert cantera.Solution(path, "GAN_S").n_species == 1


def test_ck2yaml_reads_the_chemkin_file_which_is_continuous_and_as_good_as_it_says(tmp_path):
    path = iiiv.export("species", tmp_path, format="chemkin")
    command = [sys.executable, "-m", "cantera.ck2yaml", f"--thermo={path}", "--output=out.yaml"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    loaded = {s.name: s for s in cantera.Species.list_from_file(str(tmp_path / "out.yaml"))}
    rounding = np.array([1e-3, 0.5, 1e-3])  # of nine printed digits
    for species in SPECIES:
        middle, _, stated = nasa7(species)
        thermo, T = loaded[species.id].thermo, np.linspace(*nasa7_limits(species)[::2], 37)
        assert {e.upper(): n for e, n in loaded[species.id].composition.items()} == species.atoms
        errors = np.abs(cp_h_s(thermo, T) - state(species, T)[:3]).max(axis=1)
        assert (errors < 1.02 * stated + rounding).all(), species.name
        assert (np.ptp(cp_h_s(thermo, [middle - 1e-6, middle + 1e-6]), axis=1) < rounding).all()


def test_pycalphad_gives_the_same_numbers_from_the_tdb_at_1_atm():
    from pycalphad import Model
    from pycalphad import variables as v

    database = Database(ROOT / "tdb" / "nitride-species_przhevalskii1998.tdb")
    for species in (s for s in SPECIES if not s.left_out):
        model = Model(database, list(species.atoms), phase_name(species))
        y = {f: int(f.species.name == constituent_name(species)) for f in model.site_fractions}
        G, T = model.models["ref"].xreplace(y), np.mean(species.T_range)
        rows = [-v.T * G.diff(v.T).diff(v.T), G - v.T * G.diff(v.T), -G.diff(v.T)]
        found = [float(row.xreplace({v.T: T, v.P: 101325})) for row in rows]
        assert found == pytest.approx(state(species, np.array([T]))[:3, 0], abs=1e-3), species.name
    assert np.isfinite(calculate(database, ["GA", "N"], "GAN_S", T=900, P=1e5, N=1).GM).all()


def test_gan_decomposes_under_1_atm_at_1019_k(cli):
    """ΔG changes sign, and K follows from it."""
    low, high = cli("reaction", "GaN(s) = Ga(l) + 0.5 N2", "--T", "1019,1020", "--json").json
    assert low["dG"] > 0 > high["dG"]
    assert low["dG"] == pytest.approx(low["dH"] - 1019 * low["dS"])
    assert low["K"] == pytest.approx(np.exp(-low["dG"] / (8.314462618 * 1019)))


def test_an_unbalanced_reaction_names_the_element():
    with pytest.raises(iiiv.InputError, match="H is 1 on the left and 2 on the right"):
        iiiv.reaction("Ga(l) + HCl = GaCl + H2", 1000)


def test_gacl_over_gallium_obeys_the_law_of_mass_action():
    (found,) = iiiv.equilibrate("Ga(l):1, HCl:0.05, H2:0.95", 1100, "0.5atm")
    p = {name: y / 2 for name, y in found.gas.items()}
    (reaction,) = iiiv.reaction("Ga(l) + HCl = GaCl + 0.5 H2", 1100)
    assert p["GaCl"] * p["H2"] ** 0.5 / p["HCl"] == pytest.approx(reaction.K, rel=1e-5)


def test_held_cracking_keeps_the_ammonia_and_sets_the_driving_force():
    (held,), (free,) = iiiv.equilibrate(MOVPE, 1300, cracking=0.1), iiiv.equilibrate(MOVPE, 1300)
    assert held.gas["NH3"] * held.gas_moles == pytest.approx(0.27 - 1e-4, rel=1e-4)
    assert held.condensed["GaN(s)"] == pytest.approx(1e-4, rel=0.01)
    (reaction,) = iiiv.reaction("Ga(l) + NH3 = GaN(s) + 1.5 H2", 1300, source="GaN(s)=tdb")
    quotient = held.gas["H2"] ** 1.5 / held.gas["NH3"]
    expected = -reaction.dG - 8.31446 * 1300 * np.log(quotient)
    assert held.driving_force["GaN(s)"] == pytest.approx(expected, abs=10)
    assert free.driving_force["GaN(s)"] < 0
    assert "GaN(s)" not in free.condensed


def test_the_trimer_is_left_out_and_said_to_be_unless_asked_for(cli):
    assert (
        "Left out as far too stable: (GaN)3"
        in cli("equilibrate", MOVPE, "--T", 1200, "--details").out
    )
    asked = cli("equilibrate", MOVPE, "--T", 1200, "--include", "(GaN)3", "--json")
    assert asked.json[0]["condensed"] == {}
    assert "doubtful" in asked.err


@pytest.mark.parametrize("feed", ["TMA:1e-5,TMG:1e-4,TMI:1e-4,NH3:0.3,N2:0.7", "TMG:1,NH3:1"])
def test_hard_feeds_conserve_gallium(feed):
    gallium = {s.name: s.atoms.get("GA", 0) for s in SPECIES}
    for found in iiiv.equilibrate(feed, "300:1500:400", cracking=0.1):
        moles = {n: y * found.gas_moles for n, y in found.gas.items()} | found.condensed
        total = sum(gallium[name] * n for name, n in moles.items())
        assert total == pytest.approx(1e-4 if "TMA" in feed else 1, rel=1e-5)


def test_arsine_gives_barins_gibbs_energies_of_formation():
    found = iiiv.reaction("As(s) + 1.5 H2 = AsH3", [300, 600, 800, 1000])
    assert [row.dG for row in found] == pytest.approx([69130, 74780, 80340, 86610], abs=150)


@pytest.mark.parametrize("name", ["H2O", "AlCl"])
def test_the_records_of_nasa_agree_with_its_older_ones_that_cantera_ships(name):
    theirs = {s.name.upper(): s for s in cantera.Species.list_from_file("nasa_gas.yaml")}
    _, H, S = cp_h_s(theirs[name.upper()].thermo, [500, 1200])
    ours = iiiv.species_properties(name, [500, 1200])
    assert [row.H for row in ours] == pytest.approx(H, abs=1000)
    assert [row.S for row in ours] == pytest.approx(S - 8.3145 * np.log(1.01325), abs=1.5)


def test_the_species_of_the_tdbs_are_what_pycalphad_makes_of_them():
    database, T = iiiv.load("ga-as"), [350, 900, 1600]
    G = calculate(database, ["GA", "AS"], "ZINCBLENDE_B3", T=T, P=1e5, N=1).GM.values.ravel()
    assert [row.G for row in iiiv.species_properties("GaAs(s)", T)] == pytest.approx(2 * G)
    gas = calculate(database, ["AS"], "GAS", T=T, P=101325, N=1, points=np.array([[0, 0, 0, 1.0]]))
    assert [row.G for row in iiiv.species_properties("As4", T)] == pytest.approx(
        4 * gas.GM.values.ravel()
    )


def test_the_choice_between_two_sources_is_stated_and_can_be_changed(cli):
    """NASA's GaCl2 lies 20 kJ/mol above that of przhevalskii1998."""
    assert "GaCl2 from przhevalskii1998" in cli("species", "GaCl2", "--T", 300).out
    (usual,), (nasa,) = (
        iiiv.species_properties("GaCl2", 300, source=s) for s in ((), "GaCl2=nasa")
    )
    assert pytest.approx(20000, abs=1000) == nasa.H - usual.H
