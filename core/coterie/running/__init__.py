"""From a validated pipeline to a result."""
