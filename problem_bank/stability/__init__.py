"""The Routh criterion and kinds of stability."""
