"""Statistics: random streams, stratified means, intervals, and the rule that gives a verdict."""
