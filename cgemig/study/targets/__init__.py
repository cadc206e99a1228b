"""A target is an equation, and its instrument is an unknown. Newton's method solves for it."""
