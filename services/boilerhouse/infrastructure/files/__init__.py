"""Files in the data folder: databases, locks and atomic writes."""
