"""The imitation paper's figures beside ours."""
