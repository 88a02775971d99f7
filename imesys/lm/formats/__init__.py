"""Models as files: our packed format, and ARPA."""
