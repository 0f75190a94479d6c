"""Readers of users' files, and writers of tables and plots."""
