"""Multispecies VPA, after Lassen and Medley (2001), FAO Fisheries Technical Paper 400, 4.8."""
