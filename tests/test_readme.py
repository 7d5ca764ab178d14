"""The README's own steps, as they are printed."""

from tests.support import ROOT
from tests.tutorial.commands import commands_that_end_in_verify


def test_the_steps_end_in_a_sound_report(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments in commands_that_end_in_verify(ROOT / "README.md"):
        done = cli(*arguments)
        assert (done.status, done.err) == (0, ""), arguments
    assert "NOT TRUSTED" not in done.out
