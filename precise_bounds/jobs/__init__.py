"""Each thing that a user asks for, from its public call down."""
