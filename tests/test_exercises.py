"""Each coding exercise answers back. The answers are tried at the end of the site's own runs."""

import chapters
import execution
import pytest

EXERCISES = [
    pytest.param(path, number, id=f"{path.stem}-{number + 1}")
    for path in chapters.notebooks()
    for number, _ in enumerate(
        cell for cell in chapters.read(path).cells if "exercise-starter" in chapters.tags(cell)
    )
]


@pytest.mark.parametrize(("path", "number"), EXERCISES)
def test_the_check_tells_the_three_answers_apart(path, number):
    replies = execution.cached_run(path, "html", chapters.ROOT / "_build")["replies"][number]
    verdicts = {kind: execution.verdict(reply) for kind, reply in replies.items()}
    expected = {"starter": "not attempted", "solution": "accepted", "wrong_answer": "rejected"}
    assert verdicts == expected, replies
