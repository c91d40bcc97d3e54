"""Checks for each known reason why the functions fail in a cell. They change nothing."""
