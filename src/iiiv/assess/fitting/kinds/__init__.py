"""One small function for each kind of dataset. Each turns `Rows` into a `Piece`."""
