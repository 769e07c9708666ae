"""Room feedback: which rooms set the supply, and how it is set without a model."""
