"""The container's `from_` and `to_` methods: one-line doors into `convert`."""


class Doors:
    """The conversions of a MultiplexGraph."""
