"""A decoder's measured error rates against those of ML decoding."""
