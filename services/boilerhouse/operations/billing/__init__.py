"""The building manager's books: manual readings, tariffs, tenants and issued bills."""
