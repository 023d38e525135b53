"""Builds firmware for the boards in device/boards/, and runs it under emulation."""
