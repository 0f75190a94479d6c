"""Floats that choose the free parameters of a bound. No proof rests on anything here."""
