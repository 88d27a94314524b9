"""The course as a static site, from the notebooks' stored outputs. docs/book.md has the manual."""
