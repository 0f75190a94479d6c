"""The search for codewords: a decoder, a sampler of the spectrum, and a finder of words."""
