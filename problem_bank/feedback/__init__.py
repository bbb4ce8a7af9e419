"""What feedback does to errors, disturbances and sensitivity."""
