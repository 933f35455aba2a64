"""The crystals of three or more elements, and the melts that grow them."""
