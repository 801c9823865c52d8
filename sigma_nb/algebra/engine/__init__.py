"""Reducing a product: wiring, joins, duality and the canonical form. The entry point is `product.multiply`."""
