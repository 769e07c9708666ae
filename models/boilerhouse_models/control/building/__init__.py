"""A zone's thermal model: how it is fitted, judged and kept on track."""
