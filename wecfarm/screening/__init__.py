"""Screen a whole coast: a quick pass over overlapping tiles, and a site and the full search for the leaders."""
