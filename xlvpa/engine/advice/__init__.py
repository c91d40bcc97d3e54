"""From an assessment to advice: yield per recruit, catch projections and production.

Rates are instantaneous, M may differ by age, and the oldest age is not a plus group.
"""
