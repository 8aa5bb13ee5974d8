"""Network charges for electricity, and the revenue that they bring."""
