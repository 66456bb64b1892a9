"""The manual's examples. A new page is tested by being there."""

import pytest

from tests.pipeline.manual import DOCS, Reader, examples

PAGES = ["../README.md", "index.md"] + [
    str(path.relative_to(DOCS))
    for part in ("guides", "reference")
    for path in sorted((DOCS / part).glob("*.md"))
]


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)])
def test_the_examples_of_a_page_run_and_print_what_it_shows(page, plan, capsys):
    Reader(plan, capsys).follow(page)


@pytest.mark.parametrize("page", [page for page in PAGES if page.startswith("guides")])
def test_a_guide_has_an_example_that_is_run(page):
    assert examples(page)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('```python\nprint(6 * 7)\n```\n```text title="Output"\n41\n```', "the page shows"),
        ("```sh\noptrial check design/spring 1 2\n```", "optrial check"),
        ("<!-- refused -->\n```sh\noptrial list jade\n```", "optrial list"),
    ],
)
def test_a_wrong_example_fails(text, complaint, project, plan, capsys):
    (project / "page.md").write_text(text)
    with pytest.raises(AssertionError, match=complaint):
        Reader(plan, capsys).follow(project / "page.md")
