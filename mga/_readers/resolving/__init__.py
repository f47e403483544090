"""From what layouts, JSON and flags state about a shop to its `Instance`, which is built once."""
