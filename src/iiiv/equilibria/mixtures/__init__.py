"""Alloys of any number of elements: their phases, their freezing, and vertical sections."""
