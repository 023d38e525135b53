"""The one place where a weight is made."""
