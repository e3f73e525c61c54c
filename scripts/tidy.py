"""Runs clang-tidy on the named files, from the project's root, skipping those that passed before.

A pass is remembered in ~/.cache/brezza/tidy under a hash of the file, the project headers that it includes,
.clang-tidy and the tool's version. No path enters the hash, so checkouts share what they have learnt.
"""

import argparse
import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path("build")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "brezza" / "tidy"
# The compiler's own warnings are the build's business.
COMMAND = ["clang-tidy", "-p", str(BUILD), "--quiet", "--extra-arg=-w"]


@functools.cache
def direct_includes(file: Path) -> list[Path]:
    names = re.findall(r'^\s*#\s*include\s*["<]([^">]+)[">]', file.read_text(encoding="utf-8"), re.MULTILINE)
    return [path for name in names for path in (Path(name), file.parent / name) if path.is_file()]


def with_includes(source: Path) -> set[Path]:
    found: set[Path] = set()
    waiting = [source]
    while waiting:
        file = Path(os.path.normpath(waiting.pop()))
        if file not in found:
            found.add(file)
            waiting += direct_includes(file)
    return found


def compiled_sources() -> list[Path]:
    commands = json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8"))
    paths = {Path(os.path.relpath(Path(command["file"]).resolve())) for command in commands}
    return sorted(path for path in paths if path.is_file() and path.parts[0] != BUILD.name)


def sources_for(files: list[Path]) -> list[Path]:
    """A header is checked through a source that includes it."""
    compiled = compiled_sources()
    sources = [file for file in files if file in compiled]
    for file in files:
        if any(file in with_includes(source) for source in sources):
            continue
        users = [source for source in compiled if file in with_includes(source)]
        if users:
            sources.append(users[0])
        else:
            print(f"clang-tidy: skipping {file}, which this build does not compile")
    return sources


def check(source: Path, setup: bytes) -> bool:
    digest = hashlib.sha256(setup)
    for file in sorted(with_includes(source)):
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    mark = CACHE / digest.hexdigest()
    if mark.exists():
        return True
    result = subprocess.run([*COMMAND, str(source)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode != 0:
        print(f"clang-tidy: {source} fails\n{result.stdout.decode(errors='replace')}", flush=True)
        return False
    mark.touch()
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("files", nargs="+", type=Path)
    arguments = parser.parse_args()
    if not (BUILD / "compile_commands.json").exists():
        sys.exit("clang-tidy needs a build: run scripts/build -DBREZZA_TESTS=ON")

    CACHE.mkdir(parents=True, exist_ok=True)
    version = re.findall(rb"version \S+", subprocess.check_output(["clang-tidy", "--version"]))[0]
    setup = version + " ".join(COMMAND).encode() + Path(".clang-tidy").read_bytes()
    sources = sources_for(arguments.files)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        passed = list(pool.map(functools.partial(check, setup=setup), sources))
    print(f"clang-tidy: {sum(passed)} of {len(sources)} sources are clean")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
