"""The commands that a page of the manual prints."""

import re
import shlex

SHELL_BLOCK = re.compile(r"^```sh\n(.*?)^```", re.DOTALL | re.MULTILINE)


def commands_that_end_in_verify(page):
    """Return the arguments of each line, of the one block that has `qualify verify`."""
    (block,) = [each for each in SHELL_BLOCK.findall(page.read_text("utf-8")) if "qualify verify" in each]
    lines = [shlex.split(line, comments=True) for line in block.splitlines() if line]
    assert {line[0] for line in lines} == {"qualify"}
    assert lines[-1][1] == "verify"
    return [line[1:] for line in lines]
