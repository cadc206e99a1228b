"""Migrants may work in an informal sector."""
