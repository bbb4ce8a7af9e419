"""Models of physical systems, transforms and block diagrams."""
