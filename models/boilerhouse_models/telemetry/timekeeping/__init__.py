"""Which time a site goes by when its computer's clock cannot be trusted."""
