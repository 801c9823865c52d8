"""From a syntax tree to its value: names, scopes, history and the built-in functions. It holds no mathematics."""
