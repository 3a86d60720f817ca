"""Colours that colour-blind readers can tell apart."""

# Okabe and Ito's palette. Series also differ by marker, never by colour alone.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442", "#999999", "#882255")
MARKERS = "osD^vP<X>h"
LAND = "#d9d2c0"
