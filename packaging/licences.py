"""Prints the licence of everything that is built into the program for a target."""

import json
import re
import subprocess
import sys
from pathlib import Path

LICENCE_FILE = re.compile(r"licen[sc]e|copying|copyright|notice", re.IGNORECASE)
MINGW_TERMS = Path("/usr/share/doc/mingw-w64-common/copyright")


def cargo(*words):
    return subprocess.run(["cargo", *words, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def dependencies(target):
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    return [one for one in packages if one["source"] and (one["name"], "v" + one["version"]) in linked]


def licence_texts(package):
    files = sorted(Path(package["manifest_path"]).parent.rglob("*"))
    named = [file for file in files if file.is_file() and LICENCE_FILE.match(file.name) and file.suffix != ".rs"]
    return [file.read_text(errors="replace").strip() for file in named]


def main(target):
    print("The program contains Rust's standard library, under MIT OR Apache-2.0, and these crates.\n")
    users = {}
    for package in dependencies(target):
        title, texts = f"{package['name']} {package['version']}", licence_texts(package)
        print(f"{title}: {package['license']}; {package['repository'] or 'crates.io'}")
        if not texts:
            print(f"    It comes with no licence file. Its authors: {', '.join(package['authors']) or 'not stated'}")
        for text in texts:
            users.setdefault(text, []).append(title)
    if "windows" in target:
        users[MINGW_TERMS.read_text(errors="replace")] = ["The MinGW-w64 runtime"]
    for text, titles in users.items():
        print(f"\n{'=' * 80}\n{', '.join(titles)}\n{'=' * 80}\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
