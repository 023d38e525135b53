"""The serial link to a device (docs/protocol.md)."""
