"""What Python 3.11 lacks."""
