"""Routes and graphs as text, files and pages."""
