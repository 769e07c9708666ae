"""The boiler room's controller: it observes, plans, and follows the plan minute by minute."""
