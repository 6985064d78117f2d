"""Installs into a scratch folder, and runs the manual's commands and C example from there.

Every block marked `sh` in the manual is run. Blocks marked `console` are not: they set the
machine up, or need files from elsewhere.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import tap

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
STAGE = tempfile.TemporaryDirectory(prefix="tauscope-install-")
PREFIX = Path(STAGE.name + sys.argv[2])
LIBRARIES = PREFIX / sys.argv[3]


def shell(script):
    flags = f"-I{PREFIX}/include -L{LIBRARIES}"  # the staged .pc file names the real prefix
    environment = {
        **os.environ,
        "PATH": f"{PREFIX}/bin:/usr/bin:/bin",
        "HOME": os.getcwd(),
        "PKG_CONFIG_PATH": f"{LIBRARIES}/pkgconfig",
        "LD_LIBRARY_PATH": str(LIBRARIES),
    }
    script = f'cc() {{ command cc {flags} -Wall -Wextra -Werror "$@"; }}\n{script}'
    return subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        env=environment,
        check=True,
        stdout=subprocess.PIPE,
        stdin=subprocess.DEVNULL,
        text=True,
    ).stdout


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def test_files():
    subprocess.run(
        ["meson", "install", "-C", sys.argv[1], "--no-rebuild", "--quiet", "--destdir", STAGE.name],
        check=True,
        stdout=sys.stderr,
    )
    for pattern in (
        "bin/tauscope",
        "bin/tauscope-cli",
        "include/tauscope.h",
        "share/applications/*.desktop",
        "share/metainfo/*.xml",
        "share/mime/packages/*.xml",
        "share/glib-2.0/schemas/*.xml",
        "share/icons/hicolor/scalable/apps/*.svg",
        "share/man/man1/tauscope.1",
        "share/man/man1/tauscope-cli.1",
        "share/tauscope/samples/horse.*",
        "share/doc/tauscope/COPYING",
        "share/doc/tauscope/CITATION.cff",
    ):
        assert list(PREFIX.glob(pattern)), pattern
    assert "libgtk" not in shell(f"ldd {PREFIX}/bin/tauscope-cli {LIBRARIES}/libtauscope.so.0")


def test_only_the_header_is_exported():
    declared = re.findall(
        r"^TS_PUBLIC [^(]*?(\w+)\(", (PREFIX / "include/tauscope.h").read_text(), re.M
    )
    exported = shell(
        f"nm -D --defined-only --format=just-symbols {LIBRARIES}/libtauscope.so.0"
    ).split()
    assert sorted(exported) == sorted(declared)


def test_c_example():
    page = ROOT / "docs/library.md"
    (example,) = blocks(page, "c")
    assert example.count("\n") < 30
    Path("example.c").write_text(example)
    assert shell("".join(blocks(page, "sh"))) == blocks(page, "text")[0]


def test_commands_of_the_manual():
    for page in PAGES:
        if page.name != "library.md":
            os.mkdir(page.stem)
            # A page offers the inputs of its commands as links that bear their names.
            for name, target in re.findall(r"\[([\w.-]+)\]\(([^)]*/\1)\)", page.read_text()):
                shutil.copy(page.parent / target, Path(page.stem, name))
            shell(f"cd {page.stem}\n" + "".join(blocks(page, "sh")))
    whole = shell(
        "tauscope-cli compute cli/shapes/horse.png --spacing 0.5 --bounds 0,0,499.5,399.5"
        " --tau 2 --field signed -o whole.npy"
    )
    assert not whole and abs(np.load("cli/joined.npy") - np.load("whole.npy")).max() < 0.5e-3


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_of_the_installed_manual():
    folder = PREFIX / "share/doc/tauscope"
    broken, linked = [], set()
    for page in (folder / page.relative_to(ROOT) for page in PAGES):
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
            target = (page.parent / (name or page.name)).resolve()
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append((page.name, name, anchor))
            if name:
                linked.add(target)
    assert not broken, broken
    unlinked = {path.resolve() for path in folder.glob("docs/**/*.*")} - linked
    assert not unlinked, unlinked


def test_completion():
    def complete(*words):
        return shell(
            f"""set +eu; . {PREFIX}/share/bash-completion/completions/tauscope-cli
            COMP_WORDS=(tauscope-cli {' '.join(words)}) COMP_CWORD={len(words)}
            _tauscope_cli tauscope-cli "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
            echo "${{COMPREPLY[@]}}"
            """
        ).split()

    assert complete("ren") == ["render"]
    assert complete("compute", "--ta") == ["--tau", "--tau-cells"]
    assert complete("compute", "--field", "exact,wi") == ["exact,winding"]
    assert complete("render", "--view", "iso") == ["isosurface"]


def test_translatable_files_are_listed():
    listed = (ROOT / "po/POTFILES").read_text().split()
    marked = [path for path in ROOT.glob("src/**/*.c") if re.search(r"\bN?_\(", path.read_text())]
    assert {str(path.relative_to(ROOT)) for path in marked + list(ROOT.glob("ui/*.ui"))} <= set(
        listed
    )
    assert all((ROOT / path).exists() for path in listed)


def test_template_has_every_kind_of_text():
    template = shell(f"cd '{ROOT}'; xgettext -f po/POTFILES -k_ -kN_ --from-code=UTF-8 -o -")
    for text in (
        "Distance Field Viewer",
        "Explore smooth distance fields",
        "Tauscope document",
        "_Keyboard Shortcuts",
        "The file is empty.",
    ):
        assert f'msgid "{text}"' in template, text


tap.main(globals())
