"""Sharp and DuPont: continuous spacing."""
