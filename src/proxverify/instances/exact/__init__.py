"""Expectations without sampling error, on problems small enough to follow every sample path."""
