"""Heated buildings that share no code and no equations with the product.

    plant = Plant(QUICK["quick-light-house"])
    history = plant.run(InstalledController(plant.building), days=14)
    trial = plant.run(lambda sample: 45.0, days=2)

A controller takes the last `Sample` and returns the supply setpoint for the next five minutes.
"""
