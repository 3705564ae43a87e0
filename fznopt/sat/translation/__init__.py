"""From the term graph to the encodings: what to encode, in which style, and the way back to the outputs."""
