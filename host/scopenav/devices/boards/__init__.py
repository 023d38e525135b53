"""Builds firmware for the boards in device/, and runs it under emulation."""
