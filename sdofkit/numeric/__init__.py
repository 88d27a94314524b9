"""Numbers. Shares no response formula with `sdofkit.symbolic`."""
