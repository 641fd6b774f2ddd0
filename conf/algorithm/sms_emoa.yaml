# SMS-EMOA (Beume et al., 2007): keeps the solutions that add most hypervolume.
name: sms_emoa
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
