"""Facts and the law give figures, by subject. Nothing here knows how they are shown."""
