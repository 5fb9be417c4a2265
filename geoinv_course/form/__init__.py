"""The form of lesson 15: from a student's own file to a fit and a results file."""
