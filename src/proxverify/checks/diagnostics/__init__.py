"""Tests that tell a correct method from a wrong one that still keeps to the bound."""
