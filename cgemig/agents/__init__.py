"""The agent-based papers, and the layer that offers their rules to the CGE."""
