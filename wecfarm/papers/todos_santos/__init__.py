"""The Todos Santos paper: the default study, with its cost steps and its appendices."""
