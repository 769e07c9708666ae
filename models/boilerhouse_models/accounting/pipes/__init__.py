"""Heat lost from pipes, after K. Zelený (2007)."""
