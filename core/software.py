"""The fingerprint of Faszikel's own files. Every cache keeps it, and is stale once it differs."""

import os
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path


def _package_folders() -> dict[str, Path]:
    """Return the folders that make up the package, by their path inside it.

    Once installed, the package is one folder. In a checkout, its subpackages lie beside that folder.
    """
    folders = {}
    root = Path(__file__).parents[1]
    if (root / "__init__.py").exists():
        return {"": root}
    for folder in root.iterdir():
        if folder.name == "faszikel":
            folders[""] = folder
        elif (folder / "__init__.py").exists() and find_spec(f"faszikel.{folder.name}"):
            folders[f"{folder.name}/"] = folder
    return folders


def package_files() -> dict[str, str]:
    """Return the full path of each file of the package, by its path inside the package."""
    files = {}
    for prefix, top in _package_folders().items():
        for folder, subfolders, names in os.walk(top):
            subfolders[:] = [name for name in subfolders if name != "__pycache__"]
            inside = f"{folder}/"[len(str(top)) + 1 :].replace(os.sep, "/")
            files.update({f"{prefix}{inside}{name}": f"{folder}{os.sep}{name}" for name in names})
    return files


@cache
def software_fingerprint() -> str:
    """Return a hash of the name and content of every file in the package, whatever its version number."""
    digest = sha256()
    for name, path in sorted(package_files().items()):
        with open(path, "rb", buffering=0) as stream:  # noqa: PTH123 - every command pays for this loop
            content = stream.read()
        digest.update(f"{name}\0{len(content)}\0".encode("utf-8", "replace"))
        digest.update(content)
    return digest.hexdigest()
