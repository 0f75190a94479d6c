"""The public calls. They take whatever a user has, and hand exact values to the rooms below."""
