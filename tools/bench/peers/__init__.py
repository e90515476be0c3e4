"""The benchmark's studies as other tools solve them."""
