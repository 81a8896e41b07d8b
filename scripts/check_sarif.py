"""Validates `scan --format sarif` against the official schema, which it takes from Microsoft's npm package."""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import jsonschema

PACKAGE = "@microsoft/jest-sarif@1.0.0-beta.0"
TESTS = Path(__file__).resolve().parent.parent / "tests"


def schema(folder: Path) -> Any:
    subprocess.run(
        ["npm", "pack", "--silent", PACKAGE],
        cwd=folder,
        check=True,
        stdout=subprocess.DEVNULL,
    )
    with tarfile.open(next(folder.glob("*.tgz"))) as archive:
        name = max(
            name
            for name in archive.getnames()
            if "sarif-2.1.0" in name and name.endswith(".json")
        )
        member = archive.extractfile(name)
        assert member is not None
        return json.load(member)


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        official = schema(folder)
        validator = jsonschema.validators.validator_for(official)(official)
        assert not validator.is_valid({"version": "2.1.0", "runs": [{}]}), (
            "the schema accepts anything"
        )
        tree = shutil.copytree(TESTS / "fixtures" / "scan", folder / "tree")
        shutil.copy(tree / "dice.c", tree / "a b#[é].c")
        (tree / "binary.c").write_bytes(bytes(range(256)))
        (folder / "empty").mkdir()
        for path, least in [
            ("empty", 0),
            ("tree", 3),
            (str(TESTS / "cases" / "code"), 90),
        ]:
            command = [
                str(binary),
                "scan",
                path,
                "--format",
                "sarif",
                "--timeout",
                "200ms",
            ]
            log = json.loads(
                subprocess.run(
                    command, cwd=folder, check=True, stdout=subprocess.PIPE
                ).stdout
            )
            validator.validate(log)
            [run] = log["runs"]
            assert len(run["results"]) >= least, path
            assert {each["ruleId"] for each in run["results"]} == {
                each["id"] for each in run["tool"]["driver"]["rules"]
            }
            print(f"{len(run['results'])} results are valid")


if __name__ == "__main__":
    main()
