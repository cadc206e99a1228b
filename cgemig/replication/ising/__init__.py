"""The Ising paper's figures beside ours."""
