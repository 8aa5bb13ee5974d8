"""What the accountants ask for: the outlook each month, and the provision at the year's end."""
