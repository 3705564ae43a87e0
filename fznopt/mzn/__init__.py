"""The modeller's own text, as far as `explain` needs it. MiniZinc remains the judge of what it means."""
