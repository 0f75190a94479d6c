"""What is done with bounds: tables, brackets, thresholds, certificates, checks, simulation."""
