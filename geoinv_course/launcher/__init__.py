"""The `geoinv` command."""
