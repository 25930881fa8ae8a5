"""The Taylor method beside the figures of arXiv:1804.06824."""
