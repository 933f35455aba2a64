"""A model of a binary as linear functions of its terms, on which thousands of fits are cheap."""
