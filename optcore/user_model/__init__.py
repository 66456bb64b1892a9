"""A user's own functions as a model.

`functions` holds them, `caller` calls them for one run, and `responses` is what they gave. The
caller uses the rest: `points`, `plain_points` and `batches` make the calls, `returns` reads the
values, `seeding` and `workdir` give each call its surroundings, and `failures` words the errors.
"""
