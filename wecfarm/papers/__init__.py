"""What only one paper needs: its settings, problem, search, study and report sections."""
