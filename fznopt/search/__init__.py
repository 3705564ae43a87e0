"""Changing how a file is searched: its solve item, and a bound on its objective."""
