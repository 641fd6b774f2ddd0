# For brp and mbrp: schedules one component at a time. The order is SF, SR, SC, or the best of them.
name: sequential
order: best
time_limit: null
