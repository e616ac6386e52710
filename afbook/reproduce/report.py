"""Findings as text, for the command, and as Markdown tables, for the book."""

import textwrap
from itertools import groupby

from afbook.benchmarks import benchmark
from afbook.reproduce import Finding


def as_text(findings: list[Finding]) -> str:
    """Each claim with its result and verdict, under its example and criterion."""
    lines = []
    for (example, criterion), group in groupby(findings, _heading):
        lines += ["", benchmark(example).title, _wrap(f"Criterion: {criterion}", 2)]
        for finding in group:
            changed = "  << CHANGED from the verdict on record" if finding.has_changed else ""
            lines += [
                f"  {_verdict(finding):8}{finding.claim.subject}{changed}",
                f"          paper: {finding.claim.paper}",
                f"          here:  {finding.computed}",
            ]
            if finding.explanation:
                lines.append(_wrap(finding.explanation, 10))
    return "\n".join([*lines[1:], "", summary(findings)])


def as_markdown(findings: list[Finding]) -> str:
    """A table for each criterion, followed by the reasons for any differences."""
    lines = []
    for (_, criterion), grouped in groupby(findings, _heading):
        group = list(grouped)
        lines += [
            f"*Criterion:* {criterion}",
            "",
            "| Claim | Paper | Here | Verdict |",
            "|---" * 4 + "|",
        ]
        for f in group:
            verdict = _verdict(f) if f.agrees else f"**{_verdict(f)}**"
            here = f.computed
            if f.recorded_range and not f.has_changed:  # Print only what holds on any processor.
                verdict = "varies"
                here = "within {} to {}".format(*f.recorded_range) + "".join(
                    here.partition(" (")[1:]
                )
            lines.append(f"| {f.claim.subject} | {f.claim.paper} | {here} | {verdict} |")
        for reason in dict.fromkeys(f.explanation for f in group if f.explanation):
            lines += ["", reason]
        lines.append("")
    return "\n".join(lines)


def summary(findings: list[Finding]) -> str:
    """The counts, in one line."""
    firm = [f.agrees for f in findings if not f.recorded_range]
    return (
        f"Of {len(findings)} claims, {sum(firm)} agree, {len(firm) - sum(firm)} differ and "
        f"{len(findings) - len(firm)} vary with round-off. "
        f"Changed from the record: {sum(f.has_changed for f in findings)}."
    )


def _heading(finding: Finding) -> tuple[str, str]:
    return finding.claim.example, finding.claim.criterion


def _verdict(finding: Finding) -> str:
    return "agrees" if finding.agrees else "differs"


def _wrap(text: str, indent: int) -> str:
    return textwrap.indent(textwrap.fill(text, 96 - indent), " " * indent)
