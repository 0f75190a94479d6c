"""The ways to count words, a file for each, with their estimated times."""
