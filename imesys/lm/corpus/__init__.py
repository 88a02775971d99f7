"""Text as word ids."""
