"""The regulator's cost form (Erhebungsbogen): where its cells are, and how they are written."""
