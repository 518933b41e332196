"""From the radii of bands to lengths at earlier ages."""
