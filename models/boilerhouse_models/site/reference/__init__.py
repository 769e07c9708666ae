"""The site file's keys described: for editors, and for the manual."""
