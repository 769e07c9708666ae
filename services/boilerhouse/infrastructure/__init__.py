"""What the services stand on: files, the store, the bus and the runtime."""
