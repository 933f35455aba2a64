"""What grows from a reactor's feed."""
