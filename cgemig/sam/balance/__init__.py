"""Gaps between receipts and payments, and ways to close them."""
