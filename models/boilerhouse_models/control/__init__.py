"""The building model, forecasts, planning, the boiler room, loops, solar and the gate."""
