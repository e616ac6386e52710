"""The package works when it is installed outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files(package):
    return {
        path.relative_to(package): path.read_bytes()
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def install(source, target):
    run(*PIP, "install", "--no-deps", "--no-build-isolation", "--target", target, source)
    return target


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    shutil.copytree(ROOT / "afbook", copy / "afbook", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


def test_a_wheel_runs_a_benchmark(source, tmp_path):
    run(*PIP, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, source)
    shutil.rmtree(source)
    (wheel,) = tmp_path.glob("afbook-*.whl")
    target = install(wheel, tmp_path / "installed")
    assert files(target / "afbook") == files(ROOT / "afbook")

    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    imported = run(sys.executable, "-c", "import afbook; print(afbook.__file__)", **outside)
    assert Path(imported.strip()).is_relative_to(target)
    command = shutil.which("afbook", path=target / "bin")
    run(command, "run", "leblanc", "--plot", "out.png", **outside)
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_installs_the_same_files(source, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", *identity, "commit", "--no-gpg-sign", "-m", "Copy", cwd=source)
    target = install(f"git+{source.as_uri()}", tmp_path / "installed")
    assert files(target / "afbook") == files(ROOT / "afbook")
    assert shutil.which("afbook", path=target / "bin")
