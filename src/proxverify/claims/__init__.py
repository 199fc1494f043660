"""The paper's statements as objects: hypotheses, parameters and bounds."""
