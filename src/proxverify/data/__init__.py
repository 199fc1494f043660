"""From a name or a path to normalized rows on disk."""
