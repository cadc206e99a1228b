"""The South African study's figures beside ours."""
