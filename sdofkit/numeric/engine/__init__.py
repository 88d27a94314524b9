"""The exact stepping and the search for peaks that the numeric calls share."""
