"""The paper's algorithms, one file each, and the machinery that they share."""
