"""The data types that components take and return."""
