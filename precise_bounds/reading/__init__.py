"""Users' files and objects: one decoder, one table reader, and a file for each format."""
