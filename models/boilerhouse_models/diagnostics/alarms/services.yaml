# Boilerhouse's own upkeep. The keys are those of catalogue.yaml.
heartbeat:failing:
  cause: The monitor or the internet connection is away, or the URL is wrong. Control goes on.
  action: Compare the site file's URL with the monitor's.
removed:
  delay: 0
  clear: 0
  cause: It was renamed or removed in the site file.
  action: >-
    To have it all back, restore the old name. Otherwise enter what you need under the new name,
    and acknowledge this alarm, which ends it.
