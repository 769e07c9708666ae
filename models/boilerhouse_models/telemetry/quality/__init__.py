"""Whether a reading can be believed. Control and diagnostics share this judgement."""
