"""The years to come. Events that are not there yet are made up from assumptions, and the ordinary
calculations run on them."""
