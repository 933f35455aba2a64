"""A fitting problem as ESPEI sees it: its datasets, and its likelihood."""
