"""No page shows the verdict of files that have changed since."""

import html
import re

from tests.support import GOOD, LIFE_TEST

WORSE = GOOD.replace("A,1000,11", "A,1000,41")


def verdict_in_table(client):
    page = client.get("/row/dossier.yaml?id=part-1").text
    return re.search(r'class="badge \w+">(.*?)<', page)[1]


def watch_address(client):
    from flask import url_for

    with client.application.test_request_context():
        address = url_for("preview.page", name="dossier.yaml")
    return html.unescape(re.search(r'data-watch="(.*?)"', client.get(address).text)[1])


def lay_out(write, folder, files, **keys):
    dossier = write(**keys)
    for name, content in (files | {"dossier.yaml": dossier.read_text("utf-8")}).items():
        (folder / name).write_text(content, "utf-8")


def test_a_changed_data_file_changes_the_verdict_and_the_open_page_is_told(client, folder, write):
    lay_out(write, folder, {"r.csv": GOOD})
    before = verdict_in_table(client)
    watch = watch_address(client)
    assert client.get(watch).text == ""
    (folder / "r.csv").write_text(WORSE)
    assert "Out of date" in client.get(watch).text
    assert (before, verdict_in_table(client)) == ("PASS", "FAIL")


def test_a_new_file_that_fits_a_pattern_counts(client, folder, write):
    lay_out(write, folder, {"r1.csv": GOOD}, tests=[LIFE_TEST | {"readings": "r*.csv"}])
    assert verdict_in_table(client) == "PASS"
    (folder / "r2.csv").write_text("unit,time (h),Ith (mA)\nC,0,10\nC,1000,41\n")
    assert verdict_in_table(client) == "FAIL"


def test_a_change_in_an_editor_is_shown_line_by_line(client, folder, write):
    lay_out(write, folder, {"r.csv": GOOD})
    watch = watch_address(client)
    dossier = folder / "dossier.yaml"
    dossier.write_text(dossier.read_text("utf-8").replace("Constructed", "<b>New</b>"), "utf-8")
    assert "-title: Constructed\n+title: &lt;b&gt;New&lt;/b&gt;" in client.get(watch).text


def test_a_pattern_through_a_link_names_no_file_elsewhere(client, folder, write):
    lay_out(write, folder, {}, tests=[LIFE_TEST | {"readings": "link/*.csv"}])
    (folder.parent / "elsewhere.csv").write_text(GOOD)
    (folder / "link").symlink_to(folder.parent)
    form = client.get("/form/page/dossier.yaml").text
    assert "leads outside" in form
    assert "elsewhere.csv" not in form + client.get("/data/dossier.yaml").text
