"""`geoinv demo`: the explorers of a notebook, as slides with no code."""
