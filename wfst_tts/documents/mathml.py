"""MathML as LaTeX, which a language's rules know how to read."""

from selectolax.lexbor import LexborNode

_LAYOUTS = {
    "mfrac": "\\frac{{{0}}}{{{1}}}",
    "msqrt": "\\sqrt{{{all}}}",
    "mroot": "\\sqrt[{1}]{{{0}}}",
    "mfenced": "({listed})",
    "mtr": "{listed};",
    **dict.fromkeys(("msup", "mover"), "{0}^{{{1}}}"),
    **dict.fromkeys(("msub", "munder"), "{0}_{{{1}}}"),
    **dict.fromkeys(("msubsup", "munderover"), "{0}_{{{1}}}^{{{2}}}"),
    **dict.fromkeys(("annotation", "annotation-xml", "mphantom"), ""),
}


def latex(math: LexborNode) -> str:
    written: dict[int, str] = {}
    for node in reversed(list(math.traverse())):  # children before their parents
        parts = [written.pop(child.mem_id, "") for child in node.iter()] or [node.text().strip()]
        layout = _LAYOUTS.get(node.tag or "", "{all}")
        written[node.mem_id] = layout.format(*parts, "", "", all=" ".join(parts), listed=", ".join(parts))
    return f"\\({math.attrs.get('alttext') or written[math.mem_id].strip()}\\)"
