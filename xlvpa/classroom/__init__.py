"""From a roster to marks: a workbook for each student, and grading that explains."""
