"""Seeds for the parsers of style sheets, variables, lengths and transforms."""
import pathlib
from typing import Callable

DRAWINGS = {
    "rules": "<style>/* a */@media print{g{fill:red}}:root{--a:2;--b:var(--a,1)}"
             "g>.a,#b rect{stroke-width:var(--b)!important;transform-origin:right 20%}</style>"
             "<g><rect class='a' transform='rotate(1turn 2 3)skewX(4)'/></g>",
    "boxes": "<circle r='1mm' style='transform:matrix(1,0,0,1,2,3);transform-box:fill-box'/>"
             "<text x='1 2' rotate='3'><textPath href='a.svg#p'>a</textPath></text>",
    "clips": "<clipPath id='a' clip-path='url(#b)'><use clip-path='url(#a)'/></clipPath>"
             "<clipPath id='b'/><g style='clip-path:url(\"#a\")'/>",
    "strokes": "<g transform='scale(2 3)' stroke='red' style='--w:1pt'><path stroke-width="
               "'var(--w)' vector-effect='non-scaling-stroke' stroke-dasharray='1'/></g>",
}


def write(seed: Callable[[str], pathlib.Path]) -> None:
    for name, content in DRAWINGS.items():
        seed(f"{name}.svg").write_text(f"<svg width='2in' viewBox='0 0 9 9'>{content}</svg>")
