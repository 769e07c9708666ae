"""A zone's thermal model and the estimator of its state."""
