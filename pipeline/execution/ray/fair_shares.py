"""Dividing a cluster's cores among the studies on it."""

import math


def fair_shares(wants: dict[bytes, int], cores: int) -> dict[bytes, int]:
    """Equal shares, with what one does not want divided among the others."""
    shares, left = {}, cores
    for place, id in enumerate(sorted(wants, key=lambda id: (min(wants[id], cores), id))):
        shares[id] = min(wants[id], math.ceil(left / (len(wants) - place)))
        left -= shares[id]
    return shares
