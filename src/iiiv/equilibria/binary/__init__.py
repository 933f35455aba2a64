"""Phase diagrams of two elements, and the vapour over them."""
