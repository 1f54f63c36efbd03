import pytest

from wfst_tts import TextError
from wfst_tts.documents.html import parse_page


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
        ("<nav>Home</nav><div>Dear Bo,<footer>Yours, Ann</footer></div>", "Dear Bo,\n\nYours, Ann"),
        ("<p>Dear Bo,</p><footer>Yours, Ann</footer><footer>© Us</footer>", "Dear Bo,\n\nYours, Ann"),
        (
            "<style>/*<![CDATA[*/ p > i {display:none} /*]]>*/</style><p>If <![CDATA[a <b> & c]]><i>no</i>.",
            "If a <b> & c.",
        ),
        ("<p>See <a href=/shop/>the shop</a><svg><text>0 5</text></svg>.", "See the shop."),
        (
            "<svg><desc>No</desc><text>End<tspan dy='9'>is</tspan></text><text>near.</text><text>Go</text>",
            "End is near.\nGo",
        ),
        (
            "<style media='(width: 9em)'>p{display:none}</style><style media=screen>i{display:none}</style>"
            "<style>@media screen and (color){b{display:none}}</style><p>Seen <i>no</i> <b>too</b>",
            "Seen too",
        ),
        (
            "<p style=visibility:hidden>a <img alt=b><i style=visibility:visible>Seen</i> c"
            "<p style=display:none>d <i style='display:block;visibility:visible'>e</i>",
            "Seen",
        ),
        (
            "<div>A word<span class=lnum>80</span></div><div>Another<span>90</span></div>"
            "<div><span style=float:left>T</span>he end.<i style='float: right'>Aside</i></div>",
            "A word\nAnother 90\nThe end. Aside",
        ),
        ("<style>i{display:block}</style><i>One line</i><i>and more</i>", "One line and more"),
        ("<p>Add<math><mfrac><mn>1</mn><mn>4</mn></mfrac></math>cup", r"Add \(\frac{1}{4}\) cup"),
        (
            "<m:math><m:semantics><m:mroot><m:msup><m:mi>x</m:mi><m:mn>2</m:mn></m:msup><m:mn>3</m:mn></m:mroot>"
            "<m:annotation>no</m:annotation></m:semantics></m:math>",
            r"\(\sqrt[3]{x^{2}}\)",
        ),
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


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("IV|XI.|I|V: Home|II—Away", "4|11.|1|5: Home|2—Away"),
        ("LXXXIX|XC|XCI", "89|90|91"),
        ("L. Frank Baum|CLI|I Am|C|IV Fluids|H|I|J", "L. Frank Baum|CLI|I Am|C|IV Fluids|H|I|J"),
    ],
)
def test_roman_numerals_that_number_headings_are_numbers(read, written, spoken):
    page = "".join(f"<h2>{heading}</h2>" for heading in written.split("|"))
    assert read("html", f"{page}<p>IV").split("\n\n") == [*spoken.split("|"), "IV"]


@pytest.mark.parametrize("opening", ["<p><font color=#{:06}>", "<p><b id=b{0}><i class=c{0}>"])
def test_unclosed_formats_make_a_tree_in_proportion_to_the_page(read, opening):
    page = "".join(f"{opening.format(line)}Line {line}.\n" for line in range(400))
    assert len(parse_page(page, "doc").css("*")) < 15 * 400
    assert read("html", page + "<b hidden>No").split("\n\n") == [f"Line {line}." for line in range(400)]


def test_endless_nesting_is_refused(read):
    with pytest.raises(TextError, match="nested more than"):
        read("html", "<div>" * 100_000)
