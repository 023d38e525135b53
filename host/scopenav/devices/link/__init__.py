"""The serial link to a device (docs/protocol.md)."""

from .device import Device

__all__ = ["Device"]
