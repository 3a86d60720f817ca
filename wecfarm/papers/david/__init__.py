"""David et al. (2022): the front of tethered arrays."""
