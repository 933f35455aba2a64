"""Residuals, least squares and the errors of a fit."""
