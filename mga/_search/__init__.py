"""The searches, in typed Cython. They trust their arguments: the API above validates."""
