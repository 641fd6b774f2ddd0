"""The compiled simulation of the paper's conventions. Start at `lifetime`, which has the order of events.

A *slot* is one component of one turbine. A *step* is a decision point, and a *cycle* one round of maintenance.

    the model   lifetime   runs the strategies from cycle to cycle
                watch      finds the step of a strategy's next cycle
                cycle      does a cycle's work and counts its cost
    the draws   renewals, lives, errors, shocks, repairs, repair_law
    the data    arrays (what each array holds), preparation (fills them), workspace (scratch space)
    the tools   lanes (8 slots in one instruction), lane_draws, draws, marks, numerics

The model and the draws are ordinary Numba code, in which a value may be `Lanes`: read it as a NumPy array of 8 numbers.
Only `lanes` and `marks` touch the compiler's insides, and `lanes` says what to do when a Numba release breaks them.
The plain version of the whole simulation is tests/problems/strategy/oracle.py.
"""
