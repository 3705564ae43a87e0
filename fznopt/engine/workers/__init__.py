"""What runs in a job's own process, where it can be paused and its memory goes when it ends."""
