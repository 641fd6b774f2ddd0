# Neighbourhood search on the problem's single objective.
name: local_search
time_limit: null
