"""From what is heard on a broker to a draft of the site file."""
