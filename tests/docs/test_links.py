"""Every link of the manual leads somewhere, and every page can be found."""

import re
from urllib.parse import urlsplit

import pytest

from tests.support.manual import PAGES, PROJECT, anchors, links


def target_of(link, page):
    path = urlsplit(link).path
    return (page.parent / path).resolve() if path else page


def is_broken(link, page):
    target, anchor = target_of(link, page), urlsplit(link).fragment
    return not target.exists() or (anchor != "" and anchor not in anchors(target))


def own_links(page):
    return [link for link in links(page) if not urlsplit(link).scheme]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_each_link_and_its_anchor_resolve(page):
    assert [link for link in own_links(page) if is_broken(link, page)] == []


def test_the_readme_lists_every_page():
    readme = PROJECT / "README.md"
    listed = {target_of(link, readme) for link in own_links(readme)}
    assert set(PROJECT.glob("docs/*.md")) - listed == set()


def test_each_page_that_a_message_or_a_comment_names_is_there():
    files = [*PROJECT.glob("beatlight/**/*.py"), *PROJECT.glob("config/*")]
    text = "".join(file.read_text("utf-8") for file in files)
    named = set(re.findall(r"docs/[\w-]+\.md", text))
    assert named
    assert [name for name in named if not (PROJECT / name).exists()] == []
