"""Giassi et al. (2020): electrical clusters."""
