"""The informal-sector paper's figures beside ours."""
