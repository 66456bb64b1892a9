"""Running someone's code once, as its `CallSpec` and a `Convention` say: a module a form."""
