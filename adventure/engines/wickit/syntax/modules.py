"""Which module and package each source belongs to. Paths are only ever matched against the sources' names."""

import html
import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from adventure.engines.toolkit.errors import GameError, LimitError, did_you_mean
from adventure.engines.toolkit.source import Source, Span

_MANIFEST = "module.xml"
_TAG = re.compile(r"""<!--(?s:.*?)(?:-->|\Z)|<[?!][^>]*+>?|<(/?)([\w-]++)((?:[^<>"']|"[^"]*+"|'[^']*+')*+)>|<""")
_ATTRIBUTE = re.compile(r"""(?<![\w-])([\w-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_TAGS = ("module", "packages", "package", "asset", "dependencies", "dependency", "entry", "build")
_DEEPEST = 100


@dataclass(eq=False)
class Module:
    # Each source, and the path of its package.
    assets: dict[Source, tuple[str, ...]] = field(default_factory=dict)
    dependencies: list["Module"] = field(default_factory=list)
    entry: tuple[str, Span] | None = None


class Layout:
    """`modules` has each one after those that it depends on, so the game's own is the last."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self.warnings: list[str] = []
        self.modules: list[Module] = []
        paths = [source.name.replace("\\", "/").split("/") for source in sources]
        shared = len(posixpath.commonprefix([path[:-1] for path in paths]))
        self._files = [("/".join(path[shared:]), source) for path, source in zip(paths, sources, strict=True)]
        self._by_folder: dict[str, Module | None] = {}
        self._load("")

    def _load(self, folder: str) -> Module:
        self._by_folder[folder] = None
        module = Module()
        inside = [(path.removeprefix(folder), source) for path, source in self._files if path.startswith(folder)]
        manifest = next((source for path, source in inside if path.lower() == _MANIFEST), None)
        if manifest:
            self._read(manifest, folder, module)
        if not module.assets:
            taken = {source for other in self.modules for source in other.assets}
            for path, source in inside:
                if posixpath.basename(path).lower() != _MANIFEST and source not in taken:
                    module.assets[source] = (re.sub(r"\W", "_", posixpath.splitext(posixpath.basename(path))[0]),)
        self._by_folder[folder] = module
        self.modules.append(module)
        return module

    def _read(self, manifest: Source, folder: str, module: Module) -> None:
        packages: list[str] = []
        in_build = False
        for found in _TAG.finditer(manifest.text):
            span, (closes, tag, rest) = Span(manifest, *found.span()), found.groups("")
            is_empty = rest.endswith("/")
            if in_build:
                in_build = not (closes and tag == "build")
            elif found[0] == "<":
                raise GameError("this tag cannot be read.", span, 'A tag looks like `<asset src="main.wckt">`.')
            elif tag and tag not in _TAGS:
                raise GameError(f"a {_MANIFEST} has no `<{tag}>`.", span, did_you_mean(tag, _TAGS))
            elif closes:
                del packages[-1 if tag == "package" else 0 if tag == "packages" else len(packages) :]
            elif tag == "build":
                in_build = not is_empty
                self.warnings.append(f"{span}: warning: `<build>` is ignored, and none of its commands is run.")
            elif tag == "package" and not is_empty:
                packages.append(_attribute(span, tag, rest, "name"))
                if len(packages) + packages[-1].count(".") > _DEEPEST:
                    raise LimitError(f"packages may be nested {_DEEPEST} deep at most.", span)
            elif tag == "asset":
                source = self._asset(_inside(folder, _attribute(span, tag, rest, "src"), span), span)
                if any(source in owner.assets for owner in (module, *self.modules)):
                    raise GameError("this file is already in a package.", span)
                module.assets[source] = tuple(part for name in packages for part in name.split("."))
            elif tag == "dependency":
                path = _inside(folder, _attribute(span, tag, rest, "src"), span)
                module.dependencies.append(self._dependency(path, span))
            elif tag == "entry":
                module.entry = _attribute(span, tag, rest, "symbol"), span

    def _asset(self, path: str, span: Span) -> Source:
        files = {name: source for name, source in self._files if posixpath.basename(name).lower() != _MANIFEST}
        if path not in files:
            raise GameError(f"the game has no file `{path}`.", span, did_you_mean(path, files))
        return files[path]

    def _dependency(self, path: str, span: Span) -> Module:
        path = path.removesuffix(_MANIFEST).rstrip("/")
        folder = "" if path in ("", ".") else f"{path}/"
        if not any(name.startswith(folder) for name, _ in self._files):
            raise GameError(f"the game has no folder `{path}`.", span)
        if folder not in self._by_folder:
            return self._load(folder)
        if module := self._by_folder[folder]:
            return module
        raise GameError("this dependency leads back to its own module.", span)


def _attribute(span: Span, tag: str, text: str, wanted: str) -> str:
    for name, double, single in _ATTRIBUTE.findall(text):
        if name == wanted and (double or single):
            return html.unescape(double or single)
    raise GameError(f'`<{tag}>` needs `{wanted}="…"`.', span)


def _inside(folder: str, written: str, span: Span) -> str:
    path = posixpath.normpath(posixpath.join(folder, written.replace("\\", "/")))
    if path.split("/")[0] in ("", "..") or ":" in path:
        raise GameError(f"`{written}` is outside the game's files.", span)
    return path
