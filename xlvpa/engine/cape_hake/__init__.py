"""Cape hakes that eat each other, month by month. See docs/methods/cape-hake.md.

Equation numbers are those of Ross-Gillespie and Butterworth, "Incorporating cannibalism and
inter-species predation effects into the hake assessment model". Arrays end in species and age.
Lengths are in cm, weights in kg, numbers in millions, and so biomass in kt.
"""
