"""OpenStreetMap, as PBF, XML or O5M."""
