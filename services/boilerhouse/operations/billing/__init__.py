"""The building manager's records: manual readings, tariffs, tenants and issued bills."""
