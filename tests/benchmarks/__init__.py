"""Each piece of work beside its baseline, in one run. `make bench`, or `make bench ONLY=derive`."""
