"""Finding where words begin and end."""
