"""Looking after a deployment: backups, moving the store, and the doctor."""
