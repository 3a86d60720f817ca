"""What the four papers on a flat seabed share."""
