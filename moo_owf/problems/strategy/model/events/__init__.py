"""The compiled simulation of the farm conventions, which goes from event to event."""
