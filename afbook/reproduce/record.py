"""The verdicts on record. Every claim agrees, except these, each for the reason given."""

DISAGREEMENTS: dict[tuple[str, str], str] = {}
