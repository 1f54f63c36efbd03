import pytest

from wfst_tts import TextError


@pytest.mark.parametrize(
    ("page", "text"),
    [
        (
            "<title>Tab</title><style>p{color:red}</style><script>a<b</script><p>One<p>Two<!-- no -->",
            "One\n\nTwo",
        ),
        (
            "<p>Fish &amp; chips &lt;b&gt; caf&eacute;&nbsp;&#8364;5, un<i>like</i>\n ly",
            "Fish & chips <b> café €5, unlike ly",
        ),
        (
            "<p hidden>a</p><p aria-hidden=true>b</p><p style='DISPLAY : none'>c</p><noscript>d</noscript>e",
            "e",
        ),
        (
            "<style>.tab{display:none}.tab.on{display:block}@media print{p{display:none}}a:-x{display:none}"
            "body{display:none}</style><p class=tab>Off<p class='tab on'>On<p>Always",
            "On\n\nAlways",
        ),
        ("<nav>Home</nav><div class=menu><a href=a>Shop</a></div><p>Text</p><footer>Legal</footer>", "Text"),
        (
            "<div class=menu>Soup, and <a href=a>pie</a></div><article><footer>By Ann</footer></article>",
            "Soup, and pie\n\nBy Ann",
        ),
        (
            "<h1>Title</h1><div>Cookies!</div><main>Text<button>Share</button></main><aside>Ads</aside>",
            "Title\n\nText",
        ),
        (
            "<p>A <img alt='red fox' src=f.png>ran.<img alt=f.png><img alt=build src=/badge.svg>",
            "A red fox ran.",
        ),
        ("<p><img alt=O src=o.png>nce upon a time", "Once upon a time"),
        (
            "<ul><li>Tea<li>Milk<ol start=3><li>Whole<li value=7><p>Skimmed</ol></ul>End",
            "Tea\nMilk\n3. Whole\n7. Skimmed\n\nEnd",
        ),
        ("<table><tr><th>Fruit<th>Kilos<tr><td><p>Figs</p><td><td><p>12</table>", "Fruit; Kilos\nFigs; 12"),
        ("<table><tr><td><h1>Title</h1><p>Text<td>Side</table>", "Title\n\nText\n\nSide"),
        ("<p>1 Elm Road<br>Leeds, which<br>goes on<br><br>Next", "1 Elm Road\nLeeds, which goes on\n\nNext"),
        (
            "<p>10<sup>3</sup> on the 4<sup>th</sup>, in 20<sup><a href=#n>[3]</a></sup> <del>no</del>",
            "10³ on the 4th, in 20",
        ),
        (
            "<h2>Use<a href=#use>¶</a></h2><pre><code>x = 1</code></pre><pre>Roses\nViolets</pre>",
            "Use\n\nRoses\nViolets",
        ),
        (
            "<?xml version='1.0'?><html><head><title/></head><body><a id='x'/>Text<br/>More</body></html>",
            "Text\nMore",
        ),
        ("<!DOCTYPE html [<!ENTITY a 'boom'>]><p>&a;", "&a;"),
        ("<font>a " * 3000, " ".join("a" * 3000)),
    ],
    ids=lambda text: text[:30],
)
def test_a_page_is_read_as_it_is_seen(read, page, text):
    assert read("html", page) == text


@pytest.mark.parametrize(
    ("declaration", "encoding", "text"),
    [
        ("<meta charset=koi8-r>", "koi8-r", "Привет"),
        ('<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">', "shift_jis", "日本語"),
        ("<?xml version='1.0' encoding='ISO-8859-2'?>", "iso8859-2", "Łódź"),
        ("<meta charset='iso-8859-1'>", "cp1252", "It’s €5"),
        ("<meta charset='iso-8859-1'>", "utf-8", "café"),
        ("<meta charset='utf-8'>", "utf-16", "café"),
        ("<!-- <meta charset=koi8-r> --><meta charset=unicode_escape>", "cp1252", "café \\x41"),
    ],
)
def test_encodings(read, declaration, encoding, text):
    assert read("html", f"{declaration}<p>{text}".encode(encoding)) == text


def test_endless_nesting_is_refused(read):
    with pytest.raises(TextError, match="nested more than"):
        read("html", "<div>" * 100_000)
