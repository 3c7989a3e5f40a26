"""The paper's model in gamspy, and the ways to solve it with GAMS or hand it over as plain GAMS."""
