"""What is applied for, drafted and decided, and the cap that the open applications would give."""
