"""From YAML text to a validated pipeline."""
