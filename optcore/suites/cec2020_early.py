"""The edition of CEC 2020 that the competition's entries ran. It differs in F4 and F6."""

from dataclasses import replace

from optcore.suites.cec2020 import SUITE as LATER_EDITION

SUITE = replace(
    LATER_EDITION,
    name="cec2020_early",
    title="CEC 2020, early edition",
    members=[
        replace(
            member,
            dims=tuple(dim for dim in member.dims or () if dim in LATER_EDITION.dims),
            centred=member.name == "f4",
        )
        for member in LATER_EDITION.members
    ],
    caveats=(),
)
