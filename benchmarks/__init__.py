"""Speed and accuracy figures, each beside its target: python -m benchmarks [NAME ...]"""
