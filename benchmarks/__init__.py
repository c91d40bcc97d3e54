"""How fast xlvpa is: `python -m benchmarks`. See docs/validation.md."""
