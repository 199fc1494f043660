"""What checks run on: problems built from data, generated ones, a user's own, and exact ones."""
