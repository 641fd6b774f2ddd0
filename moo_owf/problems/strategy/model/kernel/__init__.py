"""The compiled simulation of the paper's conventions, with the arrays that it reads."""
