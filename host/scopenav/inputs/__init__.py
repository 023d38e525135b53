"""What users type or bring beside a map: positions, tables and tracks."""
