"""From source files to an image. `pipeline.py` calls the stages in turn."""
