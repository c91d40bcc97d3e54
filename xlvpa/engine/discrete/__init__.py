"""The cod assignment: a short fishing season each year, then natural survival S."""
