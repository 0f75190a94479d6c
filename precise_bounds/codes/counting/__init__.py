"""The ways to count words, a file for each, and their prices."""
