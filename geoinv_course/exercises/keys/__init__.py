"""What `gi.check` holds each answer against: a module for each lesson."""
