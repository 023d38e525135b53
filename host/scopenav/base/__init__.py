"""What every room uses: errors, limits, files and the terminal."""
