"""Hook specs, component declarations and the registry that finds them."""
