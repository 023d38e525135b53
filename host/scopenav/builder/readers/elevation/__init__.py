"""The height of the ground, from SRTM tiles and GeoTIFF files."""

from .ground import Ground

__all__ = ["Ground"]
