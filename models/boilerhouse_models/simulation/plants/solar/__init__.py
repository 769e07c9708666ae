"""A simulated solar plant, with long pipes, a stratified tank and a pool."""
