"""Images, split into the communities of a colour layer and a position layer."""
