"""The arrays that are written out in programs and transcripts. Nothing here runs a program."""
