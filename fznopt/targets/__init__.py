"""What each solver accepts and what pays on it, and the way from the term graph back to a flat model."""
