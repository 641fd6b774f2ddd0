"""The MkDocs hook that lets one set of links work both in the repository and on the site.

Pages link to files as they lie in the repository. Whatever they link to outside docs/ becomes a page of the site: the
README its home, a notebook its cells and stored outputs, a folder a list of copies, and any other file a listing.
"""

import base64
import json
import logging
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pymdownx.slugs import slugify

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
_OWN_PAGES = {ROOT / "README.md": "index.md", ROOT / "CONTRIBUTING.md": "contributing.md"}
# Code is matched too, so that what looks like a link inside it is passed over.
_CODE_OR_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|\]\((?!\w+:)(?P<target>[^)#\s]+)", re.MULTILINE | re.DOTALL)
_MISTAKES = {
    "loads from another host": re.compile(r'<(?:script|img|link|iframe)\b[^>]*\b(?:src|href)="(?:https?:)?//[^"]*'),
    "needs an empty line before a table or list": re.compile(r"<p>(?:(?!</p>).)*?\n(?:\||- )[^\n]*", re.DOTALL),
}
_log = logging.getLogger("mkdocs.hooks.docs_site")


class _Site:
    """The files of the site, which grow by what its pages link to."""

    def __init__(self, files: Files, config: MkDocsConfig) -> None:
        self.files, self.config = files, config

    def relinked(self, text: str, source: Path, uri: str) -> str:
        """The Markdown of the file `source`, with its links as seen from the page `uri`."""

        def moved(found: re.Match[str]) -> str:
            target = (source.parent / (found["target"] or "")).resolve()
            if not (found["target"] and target.exists() and target.is_relative_to(ROOT)):
                return found[0]  # MkDocs reports a link that leads nowhere
            return "](" + posixpath.relpath(self.include(target), posixpath.dirname(uri) or ".")

        return _CODE_OR_LINK.sub(moved, text)

    def include(self, path: Path) -> str:
        """Make sure that a file or folder of the repository is on the site, and return where."""
        if path.is_relative_to(DOCS):
            return path.relative_to(DOCS).as_posix()
        name = path.relative_to(ROOT).as_posix()
        is_notebook = path.suffix == ".ipynb"
        # MkDocs leaves out names that start with a dot.
        listing = f"source/{name}.md".replace("/.", "/")
        uri = _OWN_PAGES.get(path, name.removesuffix("ipynb") + "md" if is_notebook else listing)
        if self.files.get_file_from_path(uri):
            return uri
        page = self._add(uri, "")  # before its text, as pages link to each other
        if is_notebook:
            page.content_string = "\n\n".join(self._notebook(path, uri))
        elif path.suffix == ".md":
            page.content_string = self.relinked(path.read_text(encoding="utf-8"), path, uri)
        elif path.is_dir():
            page.content_string = "\n".join([f"# {name}/\n", *self._copies(path, uri)])
        else:
            page.content_string = f"# {name}\n\n{_fenced(path.read_text(encoding='utf-8'), path.suffix[1:])}"
        return uri

    def _add(self, uri: str, content: str | bytes) -> File:
        file = File.generated(self.config, uri, content=content)
        self.files.append(file)
        return file

    def _copies(self, folder: Path, uri: str) -> Iterator[str]:
        """Copy a folder's files beside its page, and yield a list item for each."""
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                name = path.relative_to(folder).as_posix()
                self._add(f"{uri.removesuffix('.md')}/{name}", path.read_bytes())
                yield f"- [`{name}`]({folder.name}/{name})"

    def _notebook(self, path: Path, uri: str) -> Iterator[str]:
        """A notebook as blocks of Markdown. Its pictures and the notebook itself go beside the page."""
        folder = posixpath.dirname(uri)
        for number, cell in enumerate(json.loads(path.read_bytes())["cells"]):
            source = "".join(cell["source"])
            yield self.relinked(source, path, uri) if cell["cell_type"] == "markdown" else _fenced(source, "python")
            for index, output in enumerate(cell.get("outputs", [])):
                data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
                if "image/png" in data:
                    picture = f"{path.stem}_{number}_{index}.png"
                    self._add(f"{folder}/{picture}", base64.b64decode(data["image/png"]))
                    yield f"![The figure that this cell draws]({picture})"
                elif "text/html" in data:
                    # The theme styles only tables without a class.
                    yield data["text/html"].replace(' border="1" class="dataframe"', "")
                else:
                    yield _fenced(data.get("text/plain") or "".join(output["text"]), "text")
        self._add(f"{folder}/{path.name}", path.read_bytes())
        yield f"[Download this notebook]({path.name})"


def _fenced(text: str, language: str) -> str:
    return f"````{language}\n{text.rstrip()}\n````"


def on_config(config: MkDocsConfig) -> None:
    """Name a heading's anchor as code hosts do."""
    config.mdx_configs["toc"]["slugify"] = slugify(case="lower")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README, the notebooks and all else that is linked to, and point the links there."""
    site = _Site(files, config)
    for page in list(files.documentation_pages()):
        page.content_string = site.relinked(page.content_string, DOCS / page.src_uri, page.src_uri)
    for path in (*_OWN_PAGES, *sorted((ROOT / "notebooks").glob("*.ipynb"))):
        site.include(path)
    return files


def on_post_page(output: str, page: Page, **_: Any) -> None:
    """Fail the strict build for mistakes that MkDocs does not look for."""
    for error_message, pattern in _MISTAKES.items():
        if found := pattern.search(output):
            _log.warning("%s %s: %s", page.file.src_uri, error_message, found[0][-100:])
