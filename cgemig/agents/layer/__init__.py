"""The agents who stand for the CGE's workers, and decide who moves."""
