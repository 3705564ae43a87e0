"""Starting processes, and leaving none behind."""
