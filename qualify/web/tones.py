"""The colours of the workbench, by the names of their classes in `static/workbench.css`."""

from typing import Literal

from qualify.schema.result.result import Verdict

Tone = Literal["good", "bad", "open", "none"]
VERDICT_TONES: dict[Verdict, Tone] = {
    "pass": "good",
    "fail": "bad",
    "incomplete": "open",
    "informative": "none",
}
