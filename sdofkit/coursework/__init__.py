"""Worksheets that check answers, and the release and grading of assignments."""
