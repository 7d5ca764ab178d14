"""The main page of a dossier: what is still unknown, every other value, and the result that follows.

`shapes` reads from the schema what can stand at each place, and labels.yaml has the words for it.
`contents` is what the file holds, and `needs` what keeps it from being evaluated. From these, `questions`
and `folds` make the page's `entries`. `answers` turns what was typed into a value, and `writing` puts it in.
`follow_ups` fits the questions that are still open to an answer.
"""

from qualify.web.form.views import blueprint

__all__ = ["blueprint"]
