"""The navigator's C on the desktop, with a modelled screen, receiver and keys."""
