"""The course's notation, under the short name that lessons import it by."""

from sdofkit.model.symbols import *  # noqa: F403
