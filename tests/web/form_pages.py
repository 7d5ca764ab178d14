"""The dossier's form as a test reads and fills it, through Flask's client."""

import hashlib
import json
from html.parser import HTMLParser

from qualify.web.editing import plain_tree


class Entries(HTMLParser):
    """The fields of a page: for each area and place, its text and its controls."""

    def __init__(self, html):
        super().__init__()
        self.found = {}
        self.focused = None
        self._entry = None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "form" and attributes.get("class", "").startswith("entry "):
            key = attributes["class"].split()[1], tuple(json.loads(attributes["data-place"]))
            self._entry = self.found[key] = {"key": key, "text": "", "controls": []}
        elif self._entry and tag in ("input", "option", "textarea", "select", "button"):
            self._entry["controls"].append({"tag": tag, **attributes})
            if "data-focus" in attributes:
                self.focused = self._entry["key"]

    def handle_endtag(self, tag):
        if tag == "form":
            self._entry = None

    def handle_data(self, data):
        if self._entry:
            self._entry["text"] += data

    def of(self, area):
        return {place: entry for (own_area, place), entry in self.found.items() if own_area == area}


class Form:
    def __init__(self, client, folder, name):
        self.client = client
        self.name = name
        self.path = folder / name

    @property
    def text(self):
        return self.path.read_text(encoding="utf-8")

    @property
    def tree(self):
        return plain_tree(self.path.read_bytes())

    def page(self):
        return self.client.get(f"/form/page/{self.name}").text

    def questions(self):
        return Entries(self.page()).of("question")

    def field(self, *place):
        return self.client.get(f"/form/field/{self.name}", query_string={"place": json.dumps(place)})

    def post(self, action, **fields):
        fields.setdefault("seen", hashlib.sha256(self.path.read_bytes()).hexdigest())
        for key in ("asked", "unfolded"):
            fields[key] = [json.dumps(place) for place in fields.get(key, ())]
        return self.client.post(f"/form/{action}/{self.name}", data=fields, headers={"X-Live": "1"})

    def answer(self, *place, area="value", **fields):
        if area == "question":
            fields.setdefault("asked", [place])
        else:
            fields.setdefault("unfolded", [place[:end] for end in range(1, len(place))])
        return self.post("answer", place=json.dumps(place), area=area, **fields)

    def remove(self, *place, **fields):
        return self.post("remove", place=json.dumps(place), **fields)
