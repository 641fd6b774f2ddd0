"""Runs the problems on one farm, plays their policies in the simulator, and recommends one."""
