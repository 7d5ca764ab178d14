"""Lives, failure rates, and what is required or claimed of them."""
