"""Device profiles: what a kind of device says and takes, as data."""
