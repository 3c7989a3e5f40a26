"""From the text of labelled cells to numbers in K, kW, m2 and currency a year."""
