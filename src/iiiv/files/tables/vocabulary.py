"""The words that stand in headings. All are in lower case."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_word(**groups: str) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


# A name means its quantity wherever it stands. A symbol may also be an element or a unit.
NAMES = _by_word(
    T="temp temperature temperatures temperatur température temperatura theta",
    P="press pressure pressures druck dampfdruck pression presión",
    X="conc concentration composition compositions comp content solubility fraction frac amount "
    "gehalt anteil konzentration löslichkeit zusammensetzung teneur solubilité",
    ACR="acr act activity aktivität",
    EMF="emf emk voltage potential",
    CPM="cpm heatcapacity",
    HM="enthalpy enthalpie heat",
    SM="entropy entropie",
    GM="gibbs",
)
SYMBOLS = _by_word(
    T="t θ ϑ t1 t2 tg tl ts tm te tc td teq tliq tsol tsat",
    P="p",
    X="x w c xl xs xliq xsol",
    Y="y ys",
    ACR="a",
    EMF="e u",
    CPM="cp",
    HM="h hm",
    SM="s sm",
    GM="g gm",
)
LIQUID_WORDS = _words("l liq liquid liquidus melt solution schmelze")
SOLID_WORDS = _words("s sol solid solidus crystal layer epilayer film")
GAS_WORDS = _words("g gas vap vapour vapor")
PHASE_WORDS = LIQUID_WORDS | SOLID_WORDS | GAS_WORDS

# What may qualify each kind of output, by the end of its name.
QUALIFIERS = {
    "FORM": "δ f form formation",
    "MIX": "δ m mix mixing integral",
    "FUS": "δ f m fus fusion melting",
    "RXN": "δ r rxn reaction",
    "CONTENT": "δ content increment",
}
# What adds nothing to one quantity, though it would change another.
IDLE_FOR = {
    "T": "melting mp m point transition decomposition dec decomp congruent critical crit eutectic "
    "peritectic monotectic onset peak arrest heating cooling solubility absolute abs furnace "
    "substrate source sub cell bath oven set setpoint",
    "P": "partial absolute abs dissociation decomposition dec",
    "X": "phase dissolved solute alloy boundary",
    "Y": "site sublattice alloy composition fraction content",
    "EMF": "cell",
    "GM": "energy free",
}
SIGMA_WORDS = _words(
    "sigma σ err error errors unc uncert uncertainty sd std stdev stddev dev deviation fehler"
)
IDLE = _words(
    """
    of the in at by on for from with over above der von des im de du la en
    measured meas measurement measurements exp expt exptl experiment experimental obs observed
    value values data result results reading found analysed analyzed analysis determined weighed
    mean avg average averaged corrected corr calibrated final actual real nominal gemessen
    calc calculated this work our present study standard molar
    sat saturation saturated eq equil equilibrium equilibration growth anneal annealing sample
    icp oes aes ms epma edx eds wdx wds xrf xrd aas sims dta dsc tga kems thermocouple pyrometer
    """
)
# A row that one of these labels sums up the others.
SUMMARY_WORDS = _words(
    """
    mean means average averages avg total totals sum std stdev stddev sd sigma σ rsd variance
    median min minimum max maximum count slope intercept mittelwert mittel summe moyenne
    """
)
# The reactions that show as arrests.
ARRESTS = _words("arrest eutectic peritectic monotectic eutectoid peritectoid invariant")
# A label with one of these words says what kind of row it is, as does a column with such a heading.
KINDS_OF_ROW = (
    ARRESTS
    | _words("liquid liquidus melt solid solidus solvus crystal gas vapour vapor total fcc bcc hcp")
    | _words("calc calculated model fit fitted")
)
HEADS_KINDS = _words("species phase phases element component quantity property unit units system")
SELDOM_MEANT = ARRESTS | _words("nominal calc calculated model fit fitted onset set setpoint")
