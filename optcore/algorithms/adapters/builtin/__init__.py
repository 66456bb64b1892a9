"""The optimisers of the libraries that come with optrial, each imported only to search."""
