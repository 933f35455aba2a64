"""The lattice, strain and band gap of a III-V crystal, from its site fractions."""
