"""Where compiled code is kept between runs. Light to import."""

import hashlib
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from bnstudio\.([\w.]+) import", re.MULTILINE)
_COMPILED = re.compile(
    r"^@(kernel|step|inlined|vectorised|pasted|entry|intrinsic|also_compiled)\b", re.MULTILINE
)


def also_compiled(function: Function) -> Function:
    """Marks plain Python that kernels compile too, so that a change to its file renews them."""
    return function


@cache
def source_digest(path: Path) -> str:
    """Covers a file, the compiled code that it imports, and its neighbours' constants, which numba misses."""
    source = path.read_text(encoding="utf-8")
    digest = hashlib.sha256(source.encode())
    for module in _IMPORT.findall(source):
        other = PACKAGE.joinpath(*module.split(".")).with_suffix(".py")
        if other.is_file() and has_kernels(other):
            digest.update(source_digest(other).encode())
        elif other.is_file() and other.parent == path.parent != PACKAGE:
            digest.update(other.read_bytes())
    return digest.hexdigest()[:16]


def kernel_files() -> list[Path]:
    files = (path for folder in ("scoring", "search") for path in sorted((PACKAGE / folder).rglob("*.py")))
    return list(filter(has_kernels, files))


@cache
def has_kernels(path: Path) -> bool:
    return _COMPILED.search(path.read_text(encoding="utf-8")) is not None


@cache
def cache_root() -> Path:
    """In the user's own cache folder, since the program's folder may be read-only."""
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("bnstudio", appauthor=False)
    return Path(base) / f"kernels-py{sys.version_info.major}{sys.version_info.minor}"
