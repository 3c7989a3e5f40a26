"""A scene as SVG. Text stays text, which can be searched and edited, and the same scene gives the same bytes."""

from xml.etree.ElementTree import Element, SubElement, tostring

from .fonts import FAMILY
from .scene import Label, Scene, Shape
from .style import PAPER

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def to_svg(scene: Scene) -> bytes:
    """Written element by element: matplotlib would lay out every label first, which takes minutes for a large plant."""
    width, height = scene.size
    size = {"width": str(width), "height": str(height)}
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", **size, "viewBox": f"0 0 {width} {height}"})
    SubElement(root, "title").text = scene.title
    SubElement(root, "rect", size, fill=PAPER)
    SubElement(root, "g", {"stroke-linejoin": "round"}).extend([_shape(shape) for shape in scene.shapes])
    # Arial is narrower than the font that the room was measured for.
    lettering = {"font-family": f"'{FAMILY}', Arial, sans-serif", "xml:space": "preserve"}
    SubElement(root, "g", lettering).extend([_text(label) for label in scene.labels])
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _shape(shape: Shape) -> Element:
    points = " ".join(f"{_length(x)},{_length(y)}" for x, y in shape.points)
    element = Element("polygon" if shape.fill else "polyline", points=points, fill=shape.fill or "none")
    if shape.stroke:
        element.attrib |= {"stroke": shape.stroke, "stroke-width": _length(shape.width)}
    if shape.dashes:
        element.set("stroke-dasharray", " ".join(_length(dash * shape.width) for dash in shape.dashes))
    return element


def _text(label: Label) -> Element:
    x, y = map(_length, label.anchor)
    element = Element("text", {"font-size": _length(label.size), "text-anchor": _ANCHORS[label.align]}, x=x, y=y)
    element.set("fill", label.color)
    if label.bold:
        element.set("font-weight", "bold")
    if label.upright:
        element.set("transform", f"rotate(-90 {x} {y})")
    element.text = label.text
    return element


def _length(pixels: float) -> str:
    return f"{round(pixels, 2):.8g}"
