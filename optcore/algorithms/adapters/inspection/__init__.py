"""Reading someone's code, without running its search, into a `CallSpec`."""
