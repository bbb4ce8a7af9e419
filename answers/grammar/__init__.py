"""Typed mathematics as a tree. Nothing here evaluates text as code."""
