"""A stock that eats its own young: from stomach contents to a VPA that counts the eaten.

After Clay and Nielsen (1985), NAFO SCR Doc. 85/77, and Waldron (1989), NAFO SCR Doc. 89/81.
"""
