"""The product against a tuned thermostat, on buildings that share no equations with it.

Nothing here imports the product. It is reached through a site file, `import` and `cosimulate`.
"""
