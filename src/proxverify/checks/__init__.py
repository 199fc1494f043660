"""How a theorem is checked, from its runs to its verdict. Start reading at theorem.py."""
