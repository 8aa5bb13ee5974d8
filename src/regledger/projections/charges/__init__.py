"""Network charges for electricity."""
