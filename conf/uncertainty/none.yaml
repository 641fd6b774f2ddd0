# Lives as in the instance, exact predictions and fixed repairs.
{}
