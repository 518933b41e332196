"""Read the bands along an axis: its strip, the networks, and the likeliest marks."""
