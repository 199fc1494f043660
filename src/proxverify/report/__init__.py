"""Figures, tables and the page. They show the findings, and decide no verdict."""
