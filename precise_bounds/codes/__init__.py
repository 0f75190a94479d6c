"""Binary linear codes and their exact weight spectra."""
