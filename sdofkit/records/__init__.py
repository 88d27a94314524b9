"""Readers of users' files, and the one bundled earthquake."""
