"""The cost review: from the books to the claim, what it is worth, and the regulator's form."""
