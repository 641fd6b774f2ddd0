"""Lifetimes of the farm, compiled. `lifetime.simulate` is the way in; each other file has one part of the rules.

It jumps from event to event, and no event looks at all assets, all modes or a whole queue.
"""
