"""Peña-Sanchez et al. (2024): control co-design."""
