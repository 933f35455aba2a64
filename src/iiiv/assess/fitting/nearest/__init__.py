"""Finds the equilibrium of a model that lies nearest to a row of measurements.

The distance is taken in the measured quantities, each in units of its own standard deviation. This
is orthogonal distance regression. `adjustment` takes one linear step of it, for any equations.
`by_equations` repeats that step where a row has closed equations, as every row of a binary has.
`by_solver` repeats it on the general equations of coexistence, for three or more elements.
"""
