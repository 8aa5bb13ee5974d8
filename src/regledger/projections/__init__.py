"""From events to facts, and from facts through the law to statements."""
