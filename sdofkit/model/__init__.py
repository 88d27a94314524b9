"""What a problem is: the oscillator, its loads, symbols and units."""
