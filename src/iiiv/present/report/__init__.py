"""The HTML report, and the folders that fits are saved as."""
