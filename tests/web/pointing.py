"""The Data tab, as its user sees it and points at it. All figures are constructed."""

import io
import re
from html import unescape
from urllib.parse import parse_qsl, unquote, urlsplit

import xlsxwriter

from qualify.web.editing import plain_tree
from qualify.web.folder import digest_of

LIVE = {"X-Live": "1"}
HOURS = (0, 500, 1000)
SERIALS = ("A1", "A2", "A3", "A4")


def long_rows(header=("S/N", "Hours", "Ith (mA)")):
    rows = [[serial, hours, 10 + at + hours / 5000] for at, serial in enumerate(SERIALS) for hours in HOURS]
    return [list(header), *rows]


def wide_rows(title="Ith (mA)"):
    rows = [[serial, *(10 + at + hours / 5000 for hours in HOURS)] for at, serial in enumerate(SERIALS)]
    return [[title], ["S/N", *(f"{hours} h" for hours in HOURS)], *rows]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def as_xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def as_upload(files):
    pairs = files.items() if isinstance(files, dict) else files
    return [(io.BytesIO(content), name) for name, content in pairs]


def words_of(html):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def cells_in(html):
    """Return by name each cell's text and marks."""
    return {
        name: words_of(inner) for name, inner in re.findall(r'<td data-cell="(\w+)"[^>]*>(.*?)</td>', html)
    }


class Tab:
    def __init__(self, client, folder, name, file="", sheet=""):
        self.client = client
        self.name = name
        self.path = folder / name
        self.file = file
        self.sheet = sheet

    @classmethod
    def dropped(cls, client, folder, files, sheet=""):
        answer = client.post("/data-new", data={"files": as_upload(files)})
        assert answer.status_code == 303, words_of(answer.text)
        return cls(client, folder, unquote(answer.location).removeprefix("/data/"), next(iter(files)), sheet)

    @property
    def tree(self):
        return plain_tree(self.path.read_bytes())

    @property
    def place(self):
        return {"file": self.file, "sheet": self.sheet}

    def html(self, **query):
        answer = self.client.get(f"/data/{self.name}", query_string=self.place | query)
        assert answer.status_code == 200, words_of(answer.text)
        return answer.text

    def cells(self, **query):
        return cells_in(self.html(**query))

    def panel(self, cell):
        answer = self.client.get(f"/data-cell/{self.name}", query_string=self.place | {"cell": cell})
        assert answer.status_code == 200, words_of(answer.text)
        return answer.text

    def post(self, address, query=None, **fields):
        seen = {
            "seen": digest_of(self.path.read_bytes()),
            "seen_file": digest_of((self.path.parent / self.file).read_bytes()),
        }
        query = self.place | (query or {})
        return self.client.post(
            f"/{address}/{self.name}", query_string=query, data=seen | fields, headers=LIVE
        )

    def say(self, cell, statement, **fields):
        answer = self.post("data-cell", {"cell": cell}, statement=statement, **fields)
        assert answer.status_code == 200, (
            re.findall(r"Not saved.*?</p>", answer.text, re.DOTALL) or answer.text
        )
        return answer.text

    def refused(self, cell, statement, **fields):
        before = self.path.read_bytes()
        answer = self.post("data-cell", {"cell": cell}, statement=statement, **fields)
        assert (answer.status_code, self.path.read_bytes()) == (422, before)
        return answer.text

    def located(self, **query):
        answer = self.client.get(f"/data-place/{self.name}", query_string=query)
        found = dict(parse_qsl(urlsplit(answer.location).query))
        return found.get("sheet", ""), found.get("col", "") + found.get("row", "")
