"""Train the proposer's networks on simulated pictures. See docs/training.md."""
