"""The inputs: markets, products, limits and plans, each checked once as it is built."""
