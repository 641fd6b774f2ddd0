"""The limits within which a search may change current practice. The simulator does not read them."""

from moo_owf.core.schema import Parameters, Share


class SearchBounds(Parameters):
    """What a search must keep to."""

    least_services_done: Share = 0.95
