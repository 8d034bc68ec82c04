"""Reads HTML as a browser would, and names that try to be more than text."""

from html.parser import HTMLParser

AWKWARD_NAMES = ["<script>alert(1)</script>", r"$5 to $\nonsense", '"><img src=x> &amp; {{ 7 * 7 }}']


class Page(HTMLParser):
    """``tags`` holds (name, attributes), ``rows`` every table's cells, and ``text`` all that is shown."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self._parts, self._in_cell = [], [], [], False
        self.feed(html)
        self.rows = [[" ".join(cell.split()) for cell in row] for row in self.rows]
        self.text = " ".join("".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True
        if tag in ("small", "dd", "td", "th"):
            self.handle_data(" ")

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        if self.lasttag != "style":
            self._parts.append(data)
        if self._in_cell:
            self.rows[-1][-1] += data
