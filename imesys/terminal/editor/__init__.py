"""`imesys type`: a small editor that prints what was typed."""
