"""VPA with instantaneous rates, as agencies use it: untuned, separable and tuned to surveys."""
