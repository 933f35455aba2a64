"""Single substances: growth species, heat-capacity correlations and the fugacity of nitrogen."""
