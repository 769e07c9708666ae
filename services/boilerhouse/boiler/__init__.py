"""Boiler: learns the building, plans the boiler room and runs its loops."""
