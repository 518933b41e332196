"""Train the proposer's network on simulated bands. See docs/proposals.md."""
