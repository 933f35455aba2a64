"""Properties of single substances: compounds, solutions, growth species and heat capacities."""
