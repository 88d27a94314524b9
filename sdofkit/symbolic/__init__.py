"""Closed forms, derived in SymPy. Shares no response formula with `sdofkit.numeric`."""
