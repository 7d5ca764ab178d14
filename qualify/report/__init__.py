"""Result in, document out."""
