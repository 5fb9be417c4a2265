"""The field data: downloaded once, verified, and read into tables."""
